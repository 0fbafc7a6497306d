"""The weight of each composite in statistics."""

import numpy as np

from studyengine.geostat.sampling.declustering import cell_weights
from studyengine.spec.sections.samples.composites import Declustering
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, is_in, table_of


class Decluster(Step):
    composites: Columns
    settings: Declustering | None

    @property
    def title(self) -> str:
        return "decluster"

    def compute(self, context: Context) -> Result:
        table = self.composites.read(context)
        weights = np.ones(len(table))
        if self.settings:
            points, size = coordinates(table), np.array([*self.settings.size, 1.0][:3])
            for domain in table["domain"].unique().to_pylist():
                inside = is_in(table, "domain", [domain])
                weights[inside] = cell_weights(points[inside], size, self.settings.offsets)
        return Result(columns={"composites": table_of({"weight": weights})})


def plan(plan: Plan) -> None:
    step = Decluster(plan.columns("composites", *"xyz", "domain"), plan.spec.declustering)
    plan.add(step, composites=["weight"])
