"""Typed and fitted models, from the spec to the estimates."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import fft, optimize

import studyengine
from studyengine.geostat.ellipsoid import gslib_axes, unit_vector
from tests.studies import HOLES, Study

TYPED = "model: {nugget: 0.02, structures: [{type: spherical, sill: 0.1, ranges: 60}]}"
ESTIMATES = "SELECT cu_ok, cu_ok_variance FROM blocks WHERE cu_ok > 0 ORDER BY i, j, k"
AXES, RANGES, NUGGET = gslib_axes(50, -25, 30), np.array([120, 60, 30]), 0.2
ANGLES = [(a, 0) for a in range(0, 180, 30)] + [(a, p) for p in (30, 60) for a in range(0, 360, 60)]
FIELD = """
data:
  points:
    cores: {{file: points.csv, hole: hole, x: x, y: y, z: z}}
variables:
  v: {{column: v, unit: ""}}
variograms:
  v:
    variable: v
    experimental:
      lag: {lag}
      lags: 12
      downhole: {{lag: {down}, lags: 10}}
      directions: {{{directions}}}
    model: {{fit: [exponential]}}
"""


def drilled_field(study, seed, holes=220, scale=1.0, shift=0.0, factor=1.0):
    """A sum of cosines whose frequencies follow the spectrum of exp(-3h), a Cauchy law."""
    random = np.random.default_rng(seed)
    collars = np.c_[random.uniform(0, 600, (holes, 2)), np.zeros(holes)]
    angles = zip(random.uniform(0, 360, holes), random.uniform(55, 90, holes), strict=True)
    traces = np.array([np.outer(np.arange(0, 200, 4), unit_vector(*it)) for it in angles])
    points = (collars[:, None] + traces).reshape(-1, 3)
    waves = 3 * random.normal(size=(1500, 3)) / np.abs(random.normal(size=(1500, 1)))
    waves, offsets = (AXES.T / RANGES) @ waves.T, random.uniform(0, 2 * np.pi, 1500)
    phases = points @ waves + offsets
    values = np.cos(phases.astype(np.float32)).sum(axis=1, dtype=float) * np.sqrt(2 / 1500)
    values += random.normal(0, np.sqrt(NUGGET), len(values))
    table = np.c_[np.arange(len(points)) // 50, points * scale + shift, values * factor]
    rows = ";".join(",".join(map(repr, row)) for row in table.tolist())
    directions = ", ".join(
        f"d{a}_{p}: {{azimuth: {a}, plunge: {p}, tolerance: 20}}" for a, p in ANGLES
    )
    spec = FIELD.format(lag=12.3 * scale, down=4 * scale, directions=directions)
    study.write(spec, points="hole,x,y,z,v;" + rows)
    return waves, offsets


def exhaustive_ranges(waves, offsets, step=6.0, lags=25):
    """Of the whole drilled volume, from every pair of a grid, without the product's code."""
    level, depth = np.arange(0, 601, step), np.arange(-186, 1, step)
    x, y, z = (np.exp(1j * np.outer(*it)) for it in zip((level, level, depth), waves, strict=True))
    field = np.stack([((x * it) @ y.T).real for it in z * np.exp(1j * offsets)], axis=-1)
    field *= np.sqrt(2 / len(offsets))
    padded = (128, 128, 64)
    ones, values, squares = (fft.rfftn(field**power, padded) for power in range(3))
    sums = fft.irfftn((squares * ones.conj()).real - np.abs(values) ** 2, padded)
    pairs = fft.irfftn(np.abs(ones) ** 2, padded)
    shifts = np.indices([2 * lags + 1] * 3).reshape(3, -1).T - lags
    length = np.linalg.norm(shifts, axis=1)
    shifts, length = (it[(length > 0) & (length <= lags)] for it in (shifts, length))
    gamma, along = sums[*shifts.T] / pairs[*shifts.T], step * shifts @ AXES.T
    # Each distance counts once however many shifts it has, and short ones count most.
    roots = 1 / length / np.sqrt(1 + length / 2)

    def residuals(it):
        return roots * (it[3] * (1 - np.exp(-3 * np.linalg.norm(along / it[:3], axis=1))) - gamma)

    return optimize.least_squares(residuals, [*RANGES, 1]).x[:3]


def fitted(study):
    (model,) = studyengine.fit(study.spec).models.values()
    return model, model.structures[0]


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_a_known_field_is_recovered_from_drillholes(study, seed):
    """A field only five ranges across strays from its law, so its own ranges are the truth."""
    field = drilled_field(study, seed)
    model, structure = fitted(study)
    errors = np.degrees(np.arccos(np.abs(np.sum(structure.rotation.axes * AXES, axis=1))))
    assert errors.max() < 15
    assert_allclose(structure.ranges, exhaustive_ranges(*field), rtol=0.25)
    assert structure.sill == pytest.approx(1, abs=0.15)
    assert model.nugget == pytest.approx(NUGGET, abs=0.08)


def test_the_fit_is_the_same_in_other_units_and_at_another_place(study):
    drilled_field(study, 4, holes=60)
    model, structure = fitted(study)
    drilled_field(study, 4, 60, scale=3.28084, shift=7e6, factor=1e-4)
    other, moved = fitted(study)
    # Two roundings to three figures can differ by 1%.
    assert_allclose(np.divide(moved.ranges, 3.28084), structure.ranges, rtol=0.01)
    assert_allclose([other.nugget * 1e8, moved.sill * 1e8], [model.nugget, structure.sill], 0.01)
    assert_allclose(moved.rotation.gslib, structure.rotation.gslib, atol=0.11)


def test_a_fitted_model_estimates_walker_lake_as_well_as_the_published_one(shared, tmp_path):
    true = np.loadtxt(shared / "data/walker-lake/Exhaustive_set.csv", delimiter=",", skiprows=1)
    blocks = ((true[:, 0] - 1) // 10 * 30 + (true[:, 1] - 1) // 10).astype(int)
    truth = np.bincount(blocks, true[:, 3]) / 100
    typed = (shared / "cases/walker-lake/study.yaml").read_text(encoding="utf-8")
    typed = typed.replace("../..", shared.as_posix())
    model = typed[typed.index("    model:") : typed.index("searches:")]
    errors = []
    for text in (typed, typed.replace(model, "    model: {fit: [spherical, spherical]}\n")):
        study = Study(tmp_path).write(text, head="").run()
        estimates = study.column("SELECT v_ok FROM blocks ORDER BY i, j")
        errors.append(np.sqrt(np.mean(np.square(estimates - truth))))
    assert errors[1] <= 1.05 * errors[0]


@pytest.mark.parametrize(
    "model",
    [
        "{fit: [spherical, exponential]}",
        "{standardized: true, nugget: 0.123456, fit: [{type: cubic, ranges: [fit, 30, .inf]}]}",
    ],
)
def test_writing_the_fit_changes_no_estimate(study, model):
    before = study.estimate().edit(TYPED, f"model: {model}").run().rows(ESTIMATES)
    stored = json.loads(study.value("SELECT model FROM variogram_fits"))
    written = studyengine.fit(study.spec).models["cu"]
    assert written.model_dump(exclude_none=True) == stored
    assert studyengine.load_spec(study.spec).variograms["cu"].model == written
    assert study.run().rows(ESTIMATES) == before
    assert not studyengine.fit(study.spec).models


def test_standardized_sills_are_shares_of_the_variance_of_the_grade(study):
    typed = np.array(study.estimate().run().rows(ESTIMATES))
    variance = study.value("SELECT var_pop(cu) FROM composites")
    study.edit("{nugget", "{standardized: true, nugget").run()
    assert_allclose(study.rows(ESTIMATES), typed * (1, variance), rtol=1e-9)
    study.edit("    model:", "    transform: {indicator: 0.5}\n    model:").run()
    assert_allclose(study.rows(ESTIMATES), typed * (1, variance), rtol=1e-9)
    own, sill = study.rows("SELECT variance, total_sill FROM variogram_sills")[0]
    assert own <= 0.25
    assert sill == pytest.approx(0.12 * own)
    assert "Add standardized: true" in study.edit("standardized: true, ", "").fault()


def test_curves_are_in_the_units_of_the_measure_and_reach_down_the_holes(study):
    extra = "lags: 5, measure: correlogram, downhole: {lag: 5, lags: 3},"
    study.estimate().edit("lags: 5,", extra).edit("ranges: 60", "ranges: [60, 60, 30]").run()
    variance = study.value("SELECT var_pop(cu) FROM composites")
    curve = study.rows("SELECT distance, gamma FROM variogram_curves WHERE direction = 'downhole'")
    h, gamma = np.transpose(curve) / [[30], [1]]
    assert_allclose(gamma, (0.02 + 0.1 * (1.5 * h - 0.5 * h**3)) / variance, rtol=1e-5)


def test_a_fit_says_what_it_cannot_know(study):
    study.estimate().edit(TYPED, "model: {nugget: 0.5, fit: [spherical]}").run()
    kinds = study.column("SELECT kind FROM findings WHERE severity = 'warning'")
    assert {"poor_fit", "pure_nugget"} <= set(kinds)
    assert np.isfinite(study.rows(ESTIMATES)).all()
    study.edit("nugget: 0.5, ", "").edit("tolerance: 90", "tolerance: 60").run()
    assert study.findings("undetermined_orientation")


def test_a_simpler_fit_is_told_and_is_the_one_that_is_written(study):
    drilled_field(study, 0, holes=12)
    study.edit("[exponential]", "[exponential, exponential], rotation: {azimuth: 0}").run()
    assert "only 1 structure" in study.findings("simpler_fit", "message")[0][0]
    stored = json.loads(study.value("SELECT model FROM variogram_fits"))
    assert studyengine.fit(study.spec).models["v"].model_dump(exclude_none=True) == stored
    assert len(stored["structures"]) == 1


def test_a_lag_shorter_than_the_composites_gives_no_false_nugget(study):
    random, rows = np.random.default_rng(0), []
    for hole in range(40):
        # White noise, so the nugget is the whole variance. Each hole ends in a short twin.
        values = random.normal(10, 1, 20)
        rows += [f"H{hole},{4 * n},{4 * n + 4},{value}" for n, value in enumerate(values)]
        rows.append(f"H{hole},80,80.4,{values[-1]}")
    study.write(
        HOLES,
        'variables: {v: {column: V, unit: ""}}',
        "composites: {length: 4, min_length: 0}",
        "variograms: {v: {variable: v, model: {fit: [spherical]}, experimental: {lag: 20, lags: 5,"
        " downhole: {lag: 1, lags: 16}, directions: {every: {azimuth: 0, tolerance: 90}}}}}",
        collar="HOLE,X,Y,Z;" + ";".join(f"H{n},{20 * n},0,0" for n in range(40)),
        survey="HOLE,AT,AZ,DIP;" + ";".join(f"H{n},0,0,-90" for n in range(40)),
        assay="HOLE,FROM,TO,V;" + ";".join(rows),
    ).run()
    model = json.loads(study.value("SELECT model FROM variogram_fits"))
    assert model["nugget"] == pytest.approx(1, abs=0.2)


def test_a_direction_that_takes_every_pair_is_fitted_as_isotropic_without_a_doubt(study):
    study.estimate().edit(TYPED, "model: {fit: [spherical]}").run()
    (structure,) = json.loads(study.value("SELECT model FROM variogram_fits"))["structures"]
    assert len(structure["ranges"]) == 1
    assert not study.findings("undetermined_orientation") + study.findings("undetermined_range")


def test_the_fit_of_an_empty_domain_says_so(study):
    study.estimate("domains: {none: {above: 50}, rest: {below: 50}}")
    study.edit(TYPED, "domain: none\n    model: {fit: [spherical]}")
    assert "the domain none has no composites of cu" in study.fault()


@pytest.mark.parametrize(
    ("model", "told"),
    [
        ("{fit: [sphercal]}", "Did you mean 'spherical'?"),
        ("{fit: [spherical], nugget: 1, structures: []}", "are both given"),
        ("{structures: [{type: cubic, sill: 1, ranges: 5}]}", "'nugget' is missing"),
        ("{nugget: 0, structures: []}", "neither nugget nor structure"),
        ("{nugget: 0, structures: [{type: power, sill: 1, ranges: 5}]}", "needs an exponent"),
        ("{fit: [{type: cubic, exponent: 1}]}", "only a power"),
        ("{fit: [{type: cubic, ranges: [fit, 5]}]}", "needs 3 entries"),
        ("{fit: [{type: cubic, ranges: .inf}]}", "every range is infinite"),
        ("{fit: [cubic, cubic, cubic, cubic]}", "the fit needs 9 lags"),
    ],
)
def test_faults_in_a_model(study, model, told):
    assert told in study.estimate().edit(TYPED, f"model: {model}").fault()
