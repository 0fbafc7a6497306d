"""Which composites a variogram or an estimate uses."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.estimation import Samples
from studyengine.geostat.estimation.masses import Masses
from studyengine.geostat.sampling.coincident import first_coincident
from studyengine.spec.sections.samples.densities import WEIGHTING_DENSITY
from studyengine.steps.data.located import numbered_holes
from studyengine.steps.tables import coordinates, floats, is_in, is_known


def selected(composites: pa.Table, domain: str | None, sources: Sequence[str] | None) -> Mask:
    """No domain stands for all of them, which still leaves out what is in none."""
    rows = (
        is_known(composites, "domain") if domain is None else is_in(composites, "domain", [domain])
    )
    return rows if sources is None else rows & is_in(composites, "source", sources)


@dataclass(frozen=True)
class ByDensity:
    """A variable is weighted by density, if the composites turn out to have one."""

    thickness: str | None  # that of a vein, for an accumulation

    @property
    def columns(self) -> list[str]:
        return [WEIGHTING_DENSITY, *filter(None, [self.thickness])]


def weighting_densities(composites: pa.Table) -> Floats | None:
    """One that has no grade, as where a vein pinches out, takes the mean."""
    densities = floats(composites, WEIGHTING_DENSITY)
    return (
        None
        if np.isnan(densities).all()
        else np.nan_to_num(densities, nan=float(np.nanmean(densities)))
    )


@dataclass(frozen=True)
class Informing:
    samples: Samples
    rows: Integers  # of the composites: the first of those averaged into each sample
    sample_of: Integers  # for each composite, the sample that it is averaged into, or -1


def informing(
    composites: pa.Table,
    variable: str,
    rows: Mask,
    within: float,
    covariates: Floats | None = None,
    borrowed: Mask | None = None,
    by_density: ByDensity | None = None,
) -> Informing:
    """The chosen composites that have a value, with coincident ones averaged into the first.

    The `borrowed` rows come last. One at the place of a chosen composite gives way to it.
    """
    known = is_known(composites, variable)
    if covariates is not None:
        known = known & np.isfinite(covariates).all(axis=1)
    chosen = own = np.flatnonzero(rows & known)
    if borrowed is not None:
        chosen = np.concatenate([own, np.flatnonzero(borrowed & known)])
    table = composites.take(chosen)
    points, first = coordinates(table), first_coincident(coordinates(table), within)
    leaders, groups = np.unique(first, return_inverse=True)
    counted = 1.0 * ((np.arange(len(first)) < len(own)) | (first >= len(own)))

    def averaged(values: Floats, by: Floats | float = 1.0) -> Floats:
        weights = counted * by
        return np.asarray(np.bincount(groups, weights * values) / np.bincount(groups, weights))

    values, masses = averaged(floats(table, variable)), None
    if by_density and (densities := weighting_densities(table)) is not None:
        values = averaged(floats(table, variable), densities)
        thickness = by_density.thickness
        thicknesses = averaged(floats(table, thickness)) if thickness else None
        masses = Masses(averaged(densities), thicknesses)
    holes = numbered_holes(table["hole"])
    samples = Samples(
        points[leaders],
        values,
        holes[leaders],
        None if covariates is None else np.column_stack([*map(averaged, covariates[chosen].T)]),
        borrowed=int(np.sum(leaders >= len(own))),
        masses=masses,
    )
    sample_of = np.full(len(composites), -1)
    sample_of[chosen] = np.where(counted, groups, -1)
    return Informing(samples, chosen[leaders], sample_of)
