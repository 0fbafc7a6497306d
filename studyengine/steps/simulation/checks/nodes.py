"""What was measured on the nodes, gathered over the realizations and set beside the data."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import trend_and_plunge
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.sampling.statistics import mean_and_std, quantiles
from studyengine.geostat.simulation.reproduction import correlation, scattered
from studyengine.geostat.variography.directions import Direction
from studyengine.geostat.variography.experimental import experimental_variograms
from studyengine.geostat.variography.sills import correlations_of
from studyengine.steps.simulation.conditioning import Conditioning
from studyengine.steps.simulation.observing import SHARES
from studyengine.steps.simulation.recipes import Recipe
from studyengine.steps.simulation.subjects import BAND, Views
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, query

_MOST_DATA, _LAGS, _TOLERANCE, _FEWEST_PAIRS = 6000, 10, 22.5, 30
_EXACT = 1e-3  # in scores: what the nugget added to an ill-conditioned system may cost

_SUBJECT = "simulation, variable, domain"
_SPREAD = "quantile_cont({0}, {1}) AS low, avg({0}) AS mean, quantile_cont({0}, {2}) AS high"
_PAIRS = "avg(pairs)::BIGINT AS pairs"
_VIEWS = {
    "simulation_quantiles": f"""
        SELECT {_SUBJECT}, share, data, {_SPREAD.format("value", *BAND)}
        FROM node_quantiles JOIN data_quantiles USING ({_SUBJECT}, share)
        GROUP BY ALL ORDER BY variable, domain, share""",
    "simulation_variograms": f"""
        SELECT {_SUBJECT}, $axes[axis + 1] AS axis, distance, {_PAIRS}, model,
            {_SPREAD.format("gamma", *BAND)}
        FROM node_variograms WHERE gamma IS NOT NULL AND variable = other
        GROUP BY ALL ORDER BY variable, domain, axis, distance""",
    "simulation_cross_variograms": f"""
        SELECT {_SUBJECT}, other AS other_variable, $axes[axis + 1] AS axis, distance,
            {_PAIRS}, model,
            {_SPREAD.format("gamma", *BAND)}
        FROM node_variograms WHERE gamma IS NOT NULL AND variable <> other
        GROUP BY ALL ORDER BY variable, other_variable, domain, axis, distance""",
    "score_variograms": """
        SELECT * EXCLUDE (other_variable) FROM data_variograms WHERE variable = other_variable""",
    "score_cross_variograms": "FROM data_variograms WHERE variable <> other_variable",
    "simulation_data": f"""
        SELECT {_SUBJECT}, on_node, score, simulated FROM node_data WHERE realization = 1""",
    "simulation_correlations": f"""
        SELECT {_SUBJECT}, other_variable, data_scores, model, avg(scores) AS scores,
            data_grades, avg(grades) AS grades, gamma_gap
        FROM (SELECT *, row_number() OVER () AS place FROM data_correlations)
        JOIN (SELECT *, other AS other_variable FROM node_correlations)
            USING ({_SUBJECT}, other_variable)
        LEFT JOIN (SELECT {_SUBJECT}, other AS other_variable, avg(gamma - model) AS gamma_gap
                   FROM node_variograms GROUP BY ALL) USING ({_SUBJECT}, other_variable)
        GROUP BY ALL HAVING count(scores) > 0 ORDER BY min(place)""",
    "simulation_summaries": f"""
        SELECT * EXCLUDE (place) FROM (SELECT *, row_number() OVER () AS place FROM data_spreads)
        JOIN (SELECT {_SUBJECT}, avg(std) AS node_std, avg(score_mean) AS score_mean,
                  avg(score_variance) AS score_variance
              FROM node_moments GROUP BY ALL) USING ({_SUBJECT})
        LEFT JOIN (SELECT {_SUBJECT}, sum(gamma) / sum(model) - 1 AS gamma_difference
                   FROM node_variograms WHERE gamma IS NOT NULL AND variable = other
                   GROUP BY ALL) USING ({_SUBJECT})
        LEFT JOIN (SELECT {_SUBJECT}, max(on_nodes) AS on_nodes,
                       max(largest_error) AS largest_error,
                       max(near_nodes) AS near_nodes, avg(distance) AS distance,
                       avg(gamma) AS near_gamma, avg(model) AS near_model
                   FROM node_honouring GROUP BY ALL) USING ({_SUBJECT})
        ORDER BY place""",
}
_OBSERVED = ("moments", "quantiles", "correlations", "variograms", "honouring", "data")


class _Spread(NamedTuple):
    data_std: float


class _Quantile(NamedTuple):
    share: float
    data: float


class _Correlation(NamedTuple):
    other_variable: str
    data_scores: float
    data_grades: float
    model: float


class _Lag(NamedTuple):
    other_variable: str
    axis: str
    distance: float
    pairs: int
    gamma: float


class CheckNodes(Step):
    version = 3
    is_reviewed = True

    name: str
    recipes: list[Recipe]
    composites: Columns
    batches: list[Step]
    grid: Grid

    @property
    def title(self) -> str:
        return f"reproduction by {self.name}"

    @property
    def _axes(self) -> str:
        return "xyz" if np.allclose(self.grid.axes, np.eye(3)) else "ijk"

    def compute(self, context: Context) -> Result:
        tables = {f"node_{it}": context.stacked(self.batches, f"node_{it}") for it in _OBSERVED}
        tables |= self._of_data(context, tables["node_variograms"])
        views = {
            name: query(sql.replace("$axes", f"'{self._axes}'"), **tables)
            for name, sql in _VIEWS.items()
        }
        return Result(views, findings=list(_dishonoured(views["simulation_summaries"])))

    def _of_data(self, context: Context, simulated: pa.Table) -> dict[str, pa.Table]:
        composites = self.composites.read(context)
        views = Views(
            self.name,
            data_spreads=_Spread,
            data_quantiles=_Quantile,
            data_correlations=_Correlation,
            data_variograms=_Lag,
        )
        for recipe in self.recipes:
            data, variables = recipe.scoring.conditioning(composites), recipe.scoring.variables
            lags = simulated.filter(is_in(simulated, "domain", [recipe.domain]))
            for index, variable in enumerate(variables if data.transforms else ()):
                own = data.only(~np.isnan(data.values[:, index]))
                values, weights = own.values[:, index], own.weights[:, index]
                views.add(
                    variable,
                    recipe.domain,
                    _Spread(mean_and_std(values, weights)[1]),
                    *map(_Quantile, SHARES, quantiles(values, weights, SHARES)),
                    *self._variograms(own.coordinates, own.scores[:, [index]], variable, lags),
                )
            modelled = correlations_of(recipe.model(context).total_sill)
            for a, b in itertools.combinations(range(len(variables)), 2):
                found = _Correlation(variables[b], *_correlations(data, a, b), modelled[a, b])
                both = data.only(~np.isnan(data.scores[:, a] + data.scores[:, b]))
                cross = self._variograms(
                    both.coordinates, both.scores[:, [a, b]], variables[b], lags
                )
                views.add(variables[a], recipe.domain, found, *cross)
        return views.tables()

    def _variograms(
        self, points: Floats, scores: Floats, other: str, simulated: pa.Table
    ) -> Iterator[_Lag]:
        """Of the first column with the last, along each axis, as far as the nodes were measured."""
        if not len(points):
            return
        some, along = scattered(len(points), _MOST_DATA), floats(simulated, "axis")
        for axis in sorted({*along.astype(int)}):
            lag = floats(simulated, "distance")[along == axis].max() / _LAGS
            cone = Direction(*trend_and_plunge(self.grid.axes[axis]), _TOLERANCE, 3 * lag)
            found = experimental_variograms(points[some], scores[some], lag, _LAGS, [cone])
            columns = (it[0, 0, -1] for it in (found.distance, found.pairs, found.gamma))
            for row in zip(*columns, strict=True):
                if row[1] >= _FEWEST_PAIRS:
                    yield _Lag._make((other, self._axes[axis], *row))


def _correlations(data: Conditioning, a: int, b: int) -> tuple[float, float]:
    weights = (data.weights[:, a] + data.weights[:, b]) / 2
    scores, grades = (correlation(it[:, a], it[:, b], weights) for it in (data.scores, data.values))
    return scores, grades


def _dishonoured(summaries: pa.Table) -> Iterator[Finding]:
    wording = (
        "In {domain}, a node of {simulation} differs by {error:.3f} in normal score from the "
        "composite of {variable} that it lies on. Look for a search that leaves that composite "
        "out, or a model without a nugget that the data cannot follow."
    )
    for row in summaries.to_pylist():
        if (error := row["largest_error"] or 0) > _EXACT:
            about = {key: row[key] for key in ("simulation", "variable", "domain")}
            yield Finding("warning", "data_not_honoured", wording, about | {"error": error})
