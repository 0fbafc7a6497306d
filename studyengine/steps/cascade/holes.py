"""The composites as each realization of a cascade has them: assays, zones and weights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.spec.columns import weight_column
from studyengine.steps.imputation.imputed import Domains, Imputed
from studyengine.steps.preparation.selection import selected
from studyengine.steps.simulation.conditioning import Conditioning, Scoring
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, floats, is_in, rows_table, with_columns


class _Held(NamedTuple):
    variable: str
    draws: int
    by_caps: int
    by_tails: int


@dataclass(frozen=True)
class Holes:
    """What is not drawn for each realization is the mean, or the mode, of all the imputations."""

    imputed: Imputed
    draws_assays: bool
    draws_zones: bool

    def only(self, realizations: range) -> "Holes":
        """So that a batch depends on no more of the imputation than it reads."""
        is_drawn = self.draws_assays and self.draws_zones
        return replace(self, imputed=self.imputed.only(realizations)) if is_drawn else self

    def zones(self, context: Context, realizations: range) -> Domains:
        """As [row, realization], with one column if all share it."""
        if self.draws_zones:
            return self.imputed.domains(context, realizations)
        return self.imputed.modal_domains(context)[:, None]

    def read(self, context: Context, variables: Sequence[str], realizations: range) -> "Drawn":
        """A value is capped as in the zone that its realization gives it."""
        zones, imputed = self.zones(context, realizations), self.imputed
        values = {
            name: imputed.values(context, name, realizations, zones)
            if self.draws_assays
            else imputed.mean(context, name, zones[:, 0])[:, None]
            for name in variables
        }
        return Drawn(imputed.assays.domain_names, zones, values)

    def held(
        self, context: Context, drawn: "Drawn", scorings: Sequence[Scoring], realizations: range
    ) -> pa.Table:
        """The values that caps and tails changed, counted over the realizations."""
        composites, rows = self.imputed.assays.read(context), []
        for name, capped in drawn.values.items():
            if not self.imputed.changes(name):
                continue
            raw = self.imputed.values(context, name, realizations)
            is_used = selected(composites, None, scorings[0].sources)[:, None] & ~np.isnan(capped)
            for scoring in scorings:
                inside = is_used & (drawn.zones == drawn.domains.index(scoring.domain))
                own = capped[inside]
                by_tails = np.sum(_within_tails(scoring, name, own) != own)
                rows.append(_Held(name, len(own), int(np.sum(own != raw[inside])), int(by_tails)))
        return rows_table(_Held, rows)


@dataclass(frozen=True)
class Drawn:
    """Arrays are [row of the composites, realization], with one column if all share it."""

    domains: list[str]
    zones: Domains
    values: dict[str, Floats]

    def conditionings(self, composites: pa.Table, scoring: Scoring) -> Iterator[Conditioning]:
        """Those of one zone: one for each realization, or one for all."""
        inside = self.zones == self.domains.index(scoring.domain)
        is_native = is_in(composites, "domain", [scoring.domain])
        rows = np.flatnonzero(inside.any(axis=1))
        shared = {"domain": scoring.domain} | {
            weight_column(name): _weights(composites, name, is_native, rows) for name in self.values
        }
        table = with_columns(composites.take(rows), shared)
        for place in range(max(it.shape[1] for it in self.values.values())):
            kept = inside[rows, place % inside.shape[1]]
            own = {
                name: np.where(kept, _within_tails(scoring, name, it[rows, place]), np.nan)
                for name, it in self.values.items()
            }
            found = scoring.conditioning(with_columns(table, own))
            yield replace(found, rows=rows[found.rows])


def _weights(composites: pa.Table, variable: str, is_native: Mask, rows: Integers) -> Floats:
    """Weights have a mean of 1 in each domain, so one means nothing in another. A newcomer takes
    that of the zone's nearest composite, which tells how closely the zone is sampled there."""
    from scipy.spatial import KDTree

    weights, points = floats(composites, weight_column(variable)), coordinates(composites)
    has_weight = is_native & ~np.isnan(weights)
    if not has_weight.any():
        return np.ones(len(rows))
    found, is_new = weights[rows], ~has_weight[rows]
    if is_new.any():
        nearest = KDTree(points[has_weight]).query(points[rows[is_new]])[1]
        found[is_new] = weights[has_weight][nearest]
    return found


def _within_tails(scoring: Scoring, variable: str, values: Floats) -> Floats:
    """The bounds were checked against the measured assays, and a draw may pass them."""
    tails = scoring.tails.get(variable)
    return values if tails is None else np.clip(values, tails.lowest, tails.highest)
