"""Where a step gets the model of a variogram, whether it is typed or fitted."""

from dataclasses import dataclass

from studyengine.faults import Fault, StudyError
from studyengine.geostat.variography import model as core
from studyengine.geostat.variography.measures import variance_of
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.spec.sections.variography.models import VariogramModel
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.variography.fitting import FitVariogram, plan_fit
from studyengine.steps.variography.subject import Subject, subject_of


@dataclass(frozen=True)
class ModelSource:
    numbers: VariogramModel | FitVariogram
    # For standardized sills: the variogram's name, and the values whose variance they share.
    shares_of: tuple[str, Subject] | None

    def model(self, context: Context) -> core.VariogramModel:
        numbers = self.numbers
        spec = numbers.fitted(context) if isinstance(numbers, FitVariogram) else numbers
        unit = self._unit(context)
        structures = (
            core.Structure(
                it.type, it.sill * unit, ellipsoid_of(it.ranges, it.rotation), it.exponent
            )
            for it in spec.structures or ()
        )
        return core.VariogramModel((spec.nugget or 0) * unit, tuple(structures))

    def _unit(self, context: Context) -> float:
        if self.shares_of is None:
            return 1
        name, subject = self.shares_of
        if not (variance := variance_of(subject.read(context)[1][:, 0])) > 0:
            message = "the sills are shares of a variance, but no two of the composites differ"
            remedy = "Check the variogram's variable and domain, or give the sills in full."
            raise StudyError(Fault(message, remedy, path=("variograms", name, "model")))
        return variance


def model_source(plan: Plan, name: str, *, transformed: bool = False) -> ModelSource:
    """The model in the units of the variable, or with `transformed` in those of its transform."""
    variogram = plan.spec.variograms[name]
    model = variogram.model
    assert model
    numbers = plan_fit(plan, name) if model.fit else model
    if model.standardized and transformed:
        return ModelSource(numbers, (name, subject_of(plan, name)))
    if model.standardized:
        composites = plan.columns("composites", "source", "domain", *variogram.names)
        grades = Subject(
            composites, variogram.names, variogram.domain, variogram.sources, None, None
        )
        return ModelSource(numbers, (name, grades))
    if variogram.transform and not transformed:
        message = "this model is of transformed values, but it is used to krige the grade itself"
        remedy = "Add standardized: true, so that its sills are scaled to the grade's variance."
        raise StudyError(Fault(message, remedy, path=("variograms", name, "model")))
    return ModelSource(numbers, None)
