"""Where a step gets the model of a variogram, whether it is typed or fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from studyengine.faults import Fault, StudyError
from studyengine.geostat.arrays import Floats
from studyengine.geostat.variography import model as core
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure
from studyengine.geostat.variography.sills import repaired
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.spec.sections.variography.models import VariogramModel
from studyengine.spec.sections.variography.sills import matrix_of
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.variography.fitting import FitVariogram, plan_fit
from studyengine.steps.variography.subject import Subject, subject_of


@dataclass(frozen=True)
class ModelSource:
    name: str
    variables: list[str]
    numbers: VariogramModel | FitVariogram
    shares_of: Subject | None  # for standardized sills, the values whose variances they share
    variable: str | None  # the one that is kriged
    # For a model within domains: the values that it pools, and the domain that it is scaled to.
    scaled_to: tuple[Subject, str] | None = None

    def model(self, context: Context) -> core.VariogramModel:
        """The model of a lone variable, or else the direct model of the one that is kriged."""
        own = self.variables if len(self.variables) == 1 else [self.variable or "a lone variable"]
        return self.coregionalization(context, own).direct(0)

    def coregionalization(self, context: Context, variables: Sequence[str]) -> Coregionalization:
        """The model of these variables, in this order. Every matrix in it is valid."""
        if strangers := [it for it in variables if it not in self.variables]:
            message = (
                f"this model is of {', '.join(self.variables)}, but is used for {strangers[0]}"
            )
            raise self._error(message, "Use a variogram of that variable.")
        numbers, size = self.numbers, len(self.variables)
        spec = numbers.fitted(context) if isinstance(numbers, FitVariogram) else numbers
        written, units = [matrix_of(it, size) for it in spec.sills.values()], self._units(context)
        nugget, *sills = (
            repaired(it, np.sum(written, axis=0).diagonal()) * units for it in written
        )
        structures = (
            SharedStructure(it.type, sill, ellipsoid_of(it.ranges, it.rotation), it.exponent)
            for it, sill in zip(spec.structures or (), sills, strict=True)
        )
        whole = Coregionalization(nugget, tuple(structures))
        return whole.of([self.variables.index(it) for it in variables])

    def _units(self, context: Context) -> Floats:
        variances = np.ones(len(self.variables))
        if self.shares_of:
            variances = self.shares_of.variances(*self.shares_of.read(context))
            if not (variances > 0).all():
                message = "the sills are shares of a variance, but no two of the composites differ"
                remedy = "Check the variogram's variable and domain, or give the sills in full."
                raise self._error(message, remedy)
        if self.scaled_to:
            subject, domain = self.scaled_to
            pooled = subject.variances(*subject.read(context))
            ratios = subject.variances_in(context, domain) / np.where(pooled > 0, pooled, np.nan)
            variances = variances * np.nan_to_num(ratios, nan=1)
        return np.asarray(np.sqrt(np.outer(variances, variances)))

    def _error(self, message: str, remedy: str) -> StudyError:
        return StudyError(Fault(message, remedy, path=("variograms", self.name, "model")))


def model_source(
    plan: Plan,
    name: str,
    variable: str | None = None,
    *,
    transformed: bool = False,
    domain: str | None = None,
) -> ModelSource:
    """The model in the units of the variable, or with `transformed` in those of its transform.

    To krige one variable, name it as `variable`: a variogram of several gives its direct model.
    A model within domains is scaled to the variance of the `domain` that it is used in.
    """
    variogram = plan.spec.variograms[name]
    model = variogram.model
    assert model
    if variogram.transform and not (transformed or model.standardized):
        message = "this model is of transformed values, but it is used to krige the grade itself"
        remedy = "Add standardized: true, so that its sills are scaled to the grade's variance."
        raise StudyError(Fault(message, remedy, path=("variograms", name, "model")))
    numbers = plan_fit(plan, name) if model.fit else model
    source = ModelSource(name, variogram.names, numbers, None, variable)
    if not (model.standardized or (variogram.within_domains and domain)):
        return source
    subject = subject_of(plan, name) if transformed else _grades(plan, name)
    if variogram.within_domains and domain and subject.transform != "normal_scores":
        source = replace(source, scaled_to=(subject, domain))
    return replace(source, shares_of=subject) if model.standardized else source


def _grades(plan: Plan, name: str) -> Subject:
    variogram = plan.spec.variograms[name]
    composites = plan.columns("composites", "source", "domain", *variogram.names)
    return Subject(
        composites,
        variogram.names,
        variogram.domain,
        variogram.sources,
        None,
        None,
        within_domains=bool(variogram.within_domains),
    )
