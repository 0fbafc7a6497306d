"""Where a step gets the model of a variogram."""

from dataclasses import dataclass

from studyengine.geostat.variography import model as core
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.spec.sections.variography.variograms import VariogramModel
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context


@dataclass(frozen=True)
class ModelSource:
    typed: VariogramModel

    def model(self, context: Context) -> core.VariogramModel:
        return variogram_model(self.typed)


def model_source(plan: Plan, variogram: str) -> ModelSource:
    typed = plan.spec.variograms[variogram].model
    assert typed
    return ModelSource(typed)


def variogram_model(spec: VariogramModel) -> core.VariogramModel:
    structures = (
        core.Structure(s.type, s.sill, ellipsoid_of(s.ranges, s.rotation)) for s in spec.structures
    )
    return core.VariogramModel(spec.nugget, tuple(structures))
