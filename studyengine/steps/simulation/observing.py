"""What is measured on the nodes of each batch of realizations, since only blocks are stored.

A fixed sample of the nodes stands for them all, so that this costs little beside the simulation.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.points import resolution
from studyengine.geostat.sampling.statistics import evenly
from studyengine.geostat.simulation.reproduction import (
    Nodes,
    correlation,
    half_mean_products,
    known_mean,
    scattered,
)
from studyengine.geostat.variography.coregionalization import Coregionalization
from studyengine.steps.tables import rows_table, table_of

SHARES = np.array([1, 2, *range(5, 96, 5), 98, 99]) / 100
_MOST_NODES, _MOST_PAIRS, _MOST_DRAWN = 16384, 4096, 300


class _Moments(NamedTuple):
    variable: str
    realization: int
    mean: float
    std: float
    score_mean: float
    score_variance: float


class _Quantile(NamedTuple):
    variable: str
    realization: int
    share: float
    value: float


class _Correlation(NamedTuple):
    variable: str
    other: str
    realization: int
    scores: float
    grades: float


class _Lag(NamedTuple):
    variable: str
    other: str  # the same, in a direct variogram
    realization: int
    axis: int
    distance: float
    pairs: int
    gamma: float
    model: float


class _Honoured(NamedTuple):
    variable: str
    realization: int
    on_nodes: int  # data that lie on a node
    largest_error: float  # of their scores
    near_nodes: int  # the other data in a node's cell
    distance: float  # their mean distance to it
    gamma: float  # half the mean squared difference of the scores
    model: float


class _Datum(NamedTuple):
    variable: str
    realization: int
    on_node: bool
    score: float
    simulated: float


def observe(
    *,
    simulation: str,
    domain: str,
    variables: Sequence[str],
    realizations: Sequence[int],
    lattice: Grid,
    nodes: Integers,
    model: Coregionalization,
    data_coordinates: Floats,
    data_scores: Floats,
    scores: Floats,
    values: Floats,
    paired: Mask | None = None,
) -> dict[str, pa.Table]:
    """Private tables for the batch's step to give, each stacked over its domains.

    `nodes` are numbers in `lattice`, whose cells' centres they are. `scores` and `values` are
    [node, variable, realization], NaN out of reach; `data_scores` is [datum, variable], and in a
    cascade has realizations too. Variograms are of the `paired` nodes, if given: a cascade's zone
    has other nodes in each batch, and all batches must measure the same lags.
    """
    batch = _Batch(variables, realizations, Nodes(lattice, nodes), model, scores)
    some = scattered(len(nodes), _MOST_NODES)
    moments, quantiles = batch.distributions(scores[some], values[some])
    honoured, data = batch.at_data(data_coordinates, data_scores)
    along = batch
    if paired is not None:
        along = replace(batch, nodes=Nodes(lattice, nodes[paired]), scores=scores[paired])
    found: dict[str, tuple[type, Any]] = {
        "node_moments": (_Moments, moments),
        "node_quantiles": (_Quantile, quantiles),
        "node_correlations": (_Correlation, batch.correlations(scores[some], values[some])),
        "node_variograms": (_Lag, along.variograms() if len(along.scores) else ()),
        "node_honouring": (_Honoured, honoured),
        "node_data": (_Datum, data),
    }
    tables = {name: rows_table(*each) for name, each in found.items()}
    about = {"simulation": simulation, "domain": domain}
    return {
        name: table_of(about | dict(zip(table.column_names, table.columns, strict=True)))
        for name, table in tables.items()
    }


@dataclass(frozen=True)
class _Batch:
    variables: Sequence[str]
    realizations: Sequence[int]
    nodes: Nodes
    model: Coregionalization
    scores: Floats

    def distributions(
        self, scores: Floats, values: Floats
    ) -> tuple[list[_Moments], list[_Quantile]]:
        moments, quantiles = [], []
        for index, variable in enumerate(self.variables):
            for place, number in enumerate(self.realizations):
                z, y = (it[:, index, place].astype(np.float64) for it in (values, scores))
                z, y = np.sort(z[~np.isnan(z)]), y[~np.isnan(y)]
                if len(z):
                    moments.append(_Moments(variable, number, z.mean(), z.std(), y.mean(), y.var()))
                    found = np.interp(SHARES * len(z) - 0.5, np.arange(len(z)), z)
                    quantiles += [
                        _Quantile(variable, number, *it) for it in zip(SHARES, found, strict=True)
                    ]
        return moments, quantiles

    def correlations(self, scores: Floats, values: Floats) -> Iterator[_Correlation]:
        some = scattered(len(scores), _MOST_PAIRS)
        both = [np.ascontiguousarray(it[some].T, np.float64) for it in (scores, values)]
        for (a, first), (b, second) in itertools.combinations(enumerate(self.variables), 2):
            for place, number in enumerate(self.realizations):
                found = (correlation(it[place, a], it[place, b]) for it in both)
                yield _Correlation(first, second, number, *found)

    def variograms(self) -> Iterator[_Lag]:
        lattice = self.nodes.lattice
        both = list(itertools.combinations_with_replacement(enumerate(self.variables), 2))
        for axis, lag, tails, heads in self.nodes.pairs(self.model.direct(0), _MOST_PAIRS):
            distance = lag * lattice.size[axis]
            differences = self.scores[tails] - self.scores[heads]
            gammas, known = half_mean_products(differences), ~np.isnan(differences)
            model = self.model.gamma(distance * lattice.axes[[axis]])[0]
            for (a, first), (b, second) in both:
                pairs = np.sum(known[:, a] & known[:, b], axis=0).tolist()
                for number, count, gamma in zip(
                    self.realizations, pairs, gammas[a, b], strict=True
                ):
                    yield _Lag(first, second, number, axis, distance, count, gamma, model[a, b])

    def at_data(self, points: Floats, scores: Floats) -> tuple[list[_Honoured], list[_Datum]]:
        """Each datum against the node whose cell holds it. The model expects γ of their offset."""
        honoured: list[_Honoured] = []
        drawn: list[_Datum] = []
        if not len(points) or not len(self.nodes.numbers):
            return honoured, drawn
        indices = self.nodes.lattice.locate(points)
        rows, offsets = self.nodes.rows(indices), points - self.nodes.lattice.centres(indices)
        distances = np.linalg.norm(offsets, axis=1)
        is_on = distances <= resolution(points)
        shape = (len(points), len(self.variables), len(self.realizations))
        scores = np.broadcast_to(np.atleast_3d(scores), shape)
        for index, variable in enumerate(self.variables):
            own = np.flatnonzero((rows >= 0) & ~np.isnan(scores[:, index]).all(axis=1))
            expected = self.model.direct(index).gamma(offsets[own])
            for place, number in enumerate(self.realizations):
                simulated = self.scores[rows[own], index, place]
                measured = scores[own, index, place]
                errors = simulated - measured
                known = ~np.isnan(errors)
                on, near = known & is_on[own], known & ~is_on[own]
                largest = abs(errors[on]).max() if on.any() else np.nan
                each = np.column_stack([distances[own], errors**2 / 2, expected])[near]
                honoured.append(
                    _Honoured(variable, number, on.sum(), largest, near.sum(), *known_mean(each))
                )
                if place == 0:
                    some = np.flatnonzero(known)[evenly(int(known.sum()), _MOST_DRAWN)]
                    drawn += [
                        _Datum(variable, number, bool(on[it]), measured[it], simulated[it])
                        for it in some
                    ]
        return honoured, drawn
