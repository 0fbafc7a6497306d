"""The discrete Gaussian model, fitted in each domain."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.sampling.statistics import mean_and_std
from studyengine.geostat.support.anamorphosis import SCORES, Anamorphosis
from studyengine.geostat.support.covariances import block_covariances
from studyengine.geostat.support.model import DiscreteGaussian, population
from studyengine.geostat.variography.sills import correlations_of
from studyengine.spec.columns import weight_column
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import selected
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.support import doubts
from studyengine.steps.tables import floats, is_in, is_known, rows_table
from studyengine.steps.variography.models import ModelSource, model_source


class _Statistics(NamedTuple):
    name: str
    domain: str
    variable: str
    composites: int
    mean: float
    std: float
    variance_held: float
    support_coefficient: float
    block_mean: float
    block_std: float
    variance_ratio: float


class _Correlation(NamedTuple):
    name: str
    domain: str
    variable: str
    other_variable: str
    composites: float
    variogram: float
    blocks: float
    scores: float


class _Coefficient(NamedTuple):
    name: str
    domain: str
    variable: str
    degree: int
    coefficient: float


class _Value(NamedTuple):
    domain: str
    value: float


@dataclass(frozen=True)
class InDomain:
    sources: list[str] | None
    variogram: ModelSource
    of_scores: bool
    is_borrowed: bool


class FitSupport(Step):
    name: str
    variables: list[str]
    domains: dict[str, InDomain]
    composites: Columns
    grid: Grid
    discretization: list[int]
    is_declustered: bool

    @property
    def title(self) -> str:
        return f"change of support {self.name}"

    def compute(self, context: Context) -> Result:
        composites = self.composites.read(context)
        statistics, correlations = list[_Statistics](), list[_Correlation]()
        coefficients, values = list[_Coefficient](), list[_Value]()
        findings = [] if self.is_declustered else [doubts.not_declustered(self.name)]
        for domain, settings in self.domains.items():
            own = composites.filter(selected(composites, domain, settings.sources))
            about = doubts.About(self.name, domain, self.variables)
            data = [weighted_values(own, it) for it in self.variables]
            findings += about.data(data)
            if not all(weights.any() for _, weights in data):
                continue
            model = self._fit(context, about, settings, data, findings)
            statistics += self._statistics(domain, model, data)
            correlations += self._correlations(domain, model, own)
            values += (_Value(domain, it) for it in model.curves.flat)
            coefficients += (
                _Coefficient(self.name, domain, variable, *it)
                for variable, point in zip(self.variables, model.points, strict=True)
                for it in enumerate(point.coefficients)
            )
        views = {
            "support_statistics": rows_table(_Statistics, statistics),
            "support_correlations": rows_table(_Correlation, correlations),
            "hermite_coefficients": rows_table(_Coefficient, coefficients),
        }
        return Result(views, private={"curves": rows_table(_Value, values)}, findings=findings)

    def populations(
        self, context: Context, only: str | None = None
    ) -> Iterator[tuple[str, dict[str, Floats], Floats]]:
        """For later steps: each domain that has a model, its blocks by variable, and their shares.

        With `only`, the blocks of that variable alone.
        """
        curves, pairs = (context.table(self, it) for it in ("curves", "support_correlations"))
        names = [only] if only else self.variables
        for domain in self.domains:
            own = floats(curves, "value")[is_in(curves, "domain", [domain])]
            if len(own):
                some = [self.variables.index(it) for it in names]
                scores = floats(pairs, "scores")[is_in(pairs, "domain", [domain])]
                matrix = scores.reshape(len(self.variables), -1)
                values, shares = population(own.reshape(-1, len(SCORES))[some], matrix)
                yield domain, dict(zip(names, values, strict=True)), shares

    def _fit(
        self,
        context: Context,
        about: doubts.About,
        settings: InDomain,
        data: list[tuple[Floats, Floats]],
        findings: list[Finding],
    ) -> DiscreteGaussian:
        points = [Anamorphosis.of(*it) for it in data]
        variogram = settings.variogram.coregionalization(context, self.variables)
        covariances, finer = (
            block_covariances(points, variogram, self.grid, it, of_scores=settings.of_scores)
            for it in (self.discretization, [max(16, count) for count in self.discretization])
        )
        model = DiscreteGaussian(points, covariances)
        findings += about.variogram(
            settings.variogram.name, settings.of_scores, settings.is_borrowed
        )
        findings += about.variances(model, finer.diagonal())
        findings += about.correlations(model)
        return model

    def _statistics(
        self, domain: str, model: DiscreteGaussian, data: list[tuple[Floats, Floats]]
    ) -> Iterator[_Statistics]:
        for index, (variable, point) in enumerate(zip(self.variables, model.points, strict=True)):
            # Measured on the blocks themselves, so that they check the model.
            mean, std = mean_and_std(model.curves[index], np.exp(-(SCORES**2) / 2))
            yield _Statistics(
                *(self.name, domain, variable, len(data[index][0])),
                *(point.mean, point.variance**0.5, point.variance_held),
                *(model.coefficients[index], mean, std),
                std**2 / point.variance if point.variance else np.nan,
            )

    def _correlations(
        self, domain: str, model: DiscreteGaussian, composites: pa.Table
    ) -> Iterator[_Correlation]:
        asked, reached = model.covariances, model.covariances_with(model.correlations)
        matrices = correlations_of(asked), correlations_of(reached), model.correlations
        pairs = product(self.variables, repeat=2)
        for pair, *own in zip(pairs, *(it.flat for it in matrices), strict=True):
            yield _Correlation._make(
                (self.name, domain, *pair, _correlation(composites, *pair), *own)
            )


def weighted_values(composites: pa.Table, variable: str) -> tuple[Floats, Floats]:
    own = composites.filter(is_known(composites, variable))
    return floats(own, variable), floats(own, weight_column(variable))


def weights_for(composites: pa.Table, variables: list[str]) -> Floats:
    """The declustering weights of the variable that fewest composites have."""
    rarest = max(variables, key=lambda it: composites[it].null_count)
    return np.nan_to_num(floats(composites, weight_column(rarest)))


def _correlation(composites: pa.Table, first: str, second: str) -> float:
    both = is_known(composites, first) & is_known(composites, second)
    weights = weights_for(composites, [first, second])[both]
    values = np.array([floats(composites, it)[both] for it in (first, second)])
    if np.count_nonzero(weights) < 3:
        return np.nan
    return float(correlations_of(np.cov(values, aweights=weights, ddof=0))[0, 1])


def composites_with(plan: Plan, variables: list[str]) -> Columns:
    weights = map(weight_column, variables)
    return plan.columns("composites", "source", "domain", *variables, *weights)


def fit_of(plan: Plan, name: str) -> FitSupport:
    return next(it for it in plan.steps if isinstance(it, FitSupport) and it.name == name)


def plan(plan: Plan) -> None:
    spec = plan.spec
    for name, settings in spec.change_of_support.items():
        assert spec.block_model
        domains = {}
        for domain, own in settings.by_domain(spec.domain_names).items():
            variogram = spec.variograms[str(own.variogram)]
            domains[domain] = InDomain(
                own.sources,
                model_source(plan, str(own.variogram), transformed=True, domain=domain),
                variogram.transform == "normal_scores",
                variogram.domain not in (None, domain),
            )
        composites, grid = composites_with(plan, settings.names), spec.block_model.grid
        weighted = spec.declustering is not None
        plan.add(
            FitSupport(
                name, settings.names, domains, composites, grid, settings.discretization, weighted
            )
        )
