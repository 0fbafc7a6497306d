"""How much of each domain each pass estimated, and how much none did."""

import numpy as np
import pyarrow as pa

from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import is_known, query, with_columns
from studyengine.steps.veins.sizes import blocks_by_extent

_PASSES = """
    SELECT $name AS estimator, domain, pass, count(*) AS blocks, sum(volume) AS volume,
        sum(value * volume) / sum(volume) AS mean, avg(samples) AS mean_samples,
        avg(distance) AS mean_distance, count(*) FILTER (value < 0) AS negative,
        if(count(tonnes) = count(*), sum(tonnes), NULL) AS tonnes
    FROM blocks WHERE list_contains($domains, domain)
    GROUP BY domain, pass ORDER BY list_position($domains, domain), pass
"""


class SummarizePasses(Step):
    is_reviewed = True

    name: str
    domains: list[str]
    blocks: Columns
    is_by_area: bool  # as for a vein, which has no volume where it is not estimated

    @property
    def title(self) -> str:
        return f"passes of {self.name}"

    def compute(self, context: Context) -> Result:
        names = ["domain", "volume", "tonnes", "value", "pass", "samples", "distance"]
        blocks = self.blocks.read(context)
        if blocks.num_columns < len(names):  # imported values: as of one pass, by unknown samples
            passes = pa.array(np.ones(len(blocks), np.int64), mask=~is_known(blocks, self.name))
            unknown = pa.nulls(len(blocks), pa.float64())
            blocks = pa.table([*blocks.columns, passes, unknown, unknown], names)
        about = {"name": self.name, "domains": self.domains}
        blocks = blocks.rename_columns(names)
        if self.is_by_area:
            blocks = with_columns(blocks, {"tonnes": pa.nulls(len(blocks), pa.float64())})
        return Result({"estimate_passes": query(_PASSES, about, blocks=blocks)})


def plan_passes(plan: Plan, name: str) -> None:
    estimator = plan.spec.estimates[name]
    keys = (key for key in ("pass", "samples", "mean_distance") if key in estimator.diagnostics)
    own = (name, *(f"{name}_{key}" for key in keys))
    blocks = blocks_by_extent(plan, "domain", "volume", "tonnes", *own)
    domains = list(estimator.by_domain(plan.spec.domain_names))
    plan.add(SummarizePasses(name, domains, blocks, plan.spec.vein is not None))
