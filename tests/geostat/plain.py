"""Searching and kriging as a textbook writes them, to test the kernels against."""

from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from studyengine.geostat.ellipsoid import Ellipsoid, gslib_axes, unit_vector
from studyengine.geostat.estimation import Samples
from studyengine.geostat.variography.model import Structure, VariogramModel

UTM = np.array([512_345.67, 7_654_321.09, 4_123.45])
BLOCK = (np.indices((3, 2, 2)).reshape(3, -1).T - [1, 0.5, 0.5]) * [4, 5, 2.5]
AXES = gslib_axes(35, -20, 15)
MODEL = VariogramModel(
    0.3,
    (
        Structure("spherical", 1.1, Ellipsoid((90, 60, 30), AXES)),
        Structure("exponential", 0.7, Ellipsoid((np.inf, 200, 80), gslib_axes(100, 10, 0))),
    ),
)
CORRELATIONS = {
    "spherical": lambda h: np.where(h < 1, 1 - 1.5 * h + 0.5 * h**3, 0),
    "exponential": lambda h: np.exp(-3 * h),
    "gaussian": lambda h: np.exp(-3 * h**2),
    "cubic": lambda h: np.where(h < 1, 1 - 7 * h**2 + 8.75 * h**3 - 3.5 * h**5 + 0.75 * h**7, 0),
}


def sphere(radius):
    return Ellipsoid((radius, radius, radius))


def drillholes(random, holes, length):
    """Inclined holes in a box of about 200 × 200 × 100, with hole codes far from consecutive."""
    collars = random.uniform([0, 0, 90], [200, 200, 100], (holes, 1, 3))
    headings = [unit_vector(*each) for each in random.uniform([0, 55], [360, 90], (holes, 2))]
    depths = np.linspace(0, 100, length)[:, None]
    coordinates = (collars + depths * np.array(headings)[:, None]).reshape(-1, 3)
    codes = np.repeat(np.arange(holes) * 10**12, length)
    return Samples(coordinates, random.lognormal(size=holes * length), codes)


def scattered(random, count):
    return random.uniform([-30, -30, -10], [230, 230, 110], (count, 3))


def directions(random, count):
    vectors = random.normal(size=(count, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def subset(samples, rows):
    return Samples(
        samples.coordinates[rows],
        samples.values[rows],
        samples.holes[rows],
        None if samples.covariates is None else samples.covariates[rows],
        tuple(replace(each, samples=each.samples[rows]) for each in samples.restrictions),
    )


def in_radii(separations, ellipsoid):
    return np.linalg.norm(separations @ ellipsoid.axes.T / ellipsoid.radii, axis=-1)


def tilted(ellipsoid, normal):
    """Turned about the line square to both, until its shortest axis is the normal."""
    if normal is None:
        return ellipsoid
    pole = ellipsoid.axes[max(range(3), key=lambda axis: (-ellipsoid.radii[axis], axis))]
    turn, _ = Rotation.align_vectors([normal if normal @ pole >= 0 else -normal], [pole])
    return Ellipsoid(ellipsoid.radii, turn.apply(ellipsoid.axes))


def search(samples, target, passes, normal=None):
    """The pass, from 1, and the samples chosen in it."""
    separations = samples.coordinates - target
    barred = np.zeros(len(samples), bool)
    for each in samples.restrictions:
        beyond = in_radii(separations, tilted(each.ellipsoid, normal)).round(11) > 1
        barred |= each.samples & beyond & (each.cap is None)
    if not passes:
        return int(not barred.all()), np.flatnonzero(~barred).tolist()
    for number, rules in enumerate(passes, start=1):
        ellipsoid = tilted(rules.ellipsoid, normal)
        distances = in_radii(separations, ellipsoid).round(11)
        chosen, taken, octants = [], Counter(), Counter()
        for sample in np.argsort(distances, kind="stable"):
            if distances[sample] > 1 or len(chosen) == rules.max_samples:
                break
            hole = samples.holes[sample]
            octant = tuple((ellipsoid.axes @ separations[sample]).round(9) < 0)
            is_full = taken[hole] == rules.max_per_hole or octants[octant] == rules.max_per_octant
            if not (barred[sample] or is_full):
                taken[hole] += 1
                octants[octant] += 1
                chosen.append(sample)
        is_spread = len(taken) >= rules.min_holes and len(octants) >= rules.min_octants
        if len(chosen) >= rules.min_samples and is_spread:
            return number, chosen
    return 0, []


def covariances(model, these, those, nugget):
    separations = these[:, None] - those
    total = nugget * ~separations.any(axis=-1)
    for each in model.structures:
        total = total + each.sill * CORRELATIONS[each.type](in_radii(separations, each.ellipsoid))
    return total


def drift_terms(drift, points, covariates):
    """As [point, term]."""
    axes = [points[:, axis] for axis in drift.axes]
    products = [a * b for i, a in enumerate(axes) for b in axes[i:]] if drift.degree == 2 else []
    external = [np.broadcast_to(it, len(points)) for it in covariates.T] if drift.external else []
    return np.column_stack([np.ones(len(points)), *axes, *products, *external])


def krige(samples, target, method, covariates=None):
    model, places, count = method.model, samples.coordinates, len(samples)
    points = target + (np.zeros((1, 3)) if method.offsets is None else method.offsets)
    nugget = model.nugget if len(points) == 1 else 0.0
    left = covariances(model, places, places, model.nugget)
    right = covariances(model, places, points, nugget).mean(axis=1)
    support = covariances(model, points, points, nugget).mean()
    if method.mean is None:
        terms = drift_terms(method.drift, (places - target) / 100, samples.covariates)
        wanted = drift_terms(method.drift, (points - target) / 100, covariates).mean(axis=0)
        bordered = np.block([[left, terms], [terms.T, np.zeros((len(wanted),) * 2)]])
        weights = np.linalg.solve(bordered, np.append(right, wanted))[:count]
    else:
        weights = np.linalg.solve(left, right)
    spread = weights @ left @ weights
    variance = support - 2 * weights @ right + spread
    return {
        "value": weights @ samples.values + (1 - weights.sum()) * (method.mean or 0),
        "variance": variance,
        "slope": weights @ right / spread,
        "efficiency": (support - variance) / support,
        "negative_weights": weights[weights < 0].sum(),
    }


def assert_kriged(estimates, row, samples, target, method, passes, covariates=None, normal=None):
    """Check every field of one target."""
    number, chosen = search(samples, target, passes, normal)
    structures = (
        replace(it, ellipsoid=tilted(it.ellipsoid, normal)) for it in method.model.structures
    )
    method = replace(method, model=replace(method.model, structures=tuple(structures)))
    used = subset(samples, chosen)
    expected = {"search_pass": number, "samples": len(used), "holes": len(set(used.holes))}
    if chosen:
        distances = np.linalg.norm(used.coordinates - target, axis=1)
        expected |= krige(used, target, method, covariates)
        expected |= {"nearest": distances.min(), "mean_distance": distances.mean()}
    for name, column in columns_of(estimates).items():
        wanted = expected.get(
            name, 0 if name in ("regularized", "without_drift", "borrowed") else np.nan
        )
        np.testing.assert_allclose(column[row], wanted, rtol=1e-9, atol=1e-10, err_msg=name)


def columns_of(estimates):
    """All those of kriging without densities."""
    columns = dict(vars(estimates))
    assert columns.pop("density") is None
    return columns
