"""Each block's density and tonnes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from studyengine.faults import StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.columns import TONNAGE_COLUMNS
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.samples.variables import Variable
from studyengine.spec.sections.volumes.block_model import DENSEST_METAL
from studyengine.steps.evaluation import formula_values
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, query, table_of
from studyengine.steps.veins.blocks import plan_dilution, plan_thickness

_USUAL = (0.8, 8.0)  # t/m3
_SUMMARY = """
    SELECT domain, count(*) AS blocks, count(*) - count(density) AS without_density,
        min(density) AS min,
        fsum(tonnes + mined_tonnes) / fsum(volume + mined_volume) FILTER (density IS NOT NULL)
            AS mean,
        max(density) AS max, fsum(tonnes) AS tonnes, fsum(mined_tonnes) AS mined_tonnes
    FROM blocks GROUP BY domain ORDER BY list_position($domains, domain)
"""


class Weigh(Step):
    """After the estimates, which a density may read, and so that a new one repeats none of them."""

    version = 3

    blocks: Columns
    densities: dict[str, float | str]  # by domain

    @property
    def title(self) -> str:
        return "tonnes"

    def compute(self, context: Context) -> Result:
        blocks = self.blocks.read(context)
        density, findings = np.full(len(blocks), np.nan), list[Finding]()
        for domain, given in self.densities.items():
            rows = is_in(blocks, "domain", [domain])
            if isinstance(given, str):
                values = _evaluated(given, blocks.filter(rows))
                findings += _doubts(domain, values)
                density[rows] = np.where(_is_possible(values), values, np.nan)
            else:
                density[rows] = given
        tonnes, mined = (floats(blocks, name) * density for name in ("volume", "mined_volume"))
        weights = table_of({"density": density, "tonnes": tonnes, "mined_tonnes": mined})
        weighed = pa.table(
            {name: table[name] for table in (blocks, weights) for name in table.column_names}
        )
        summary = query(_SUMMARY, {"domains": list(self.densities)}, blocks=weighed)
        views = {"densities": summary} if self.densities else {}
        return Result(views, {"blocks": weights}, findings=findings)


def _evaluated(expression: str, blocks: pa.Table) -> Floats:
    try:
        values = formula_values("density", Variable(formula=expression, unit="t/m3"), blocks)
    except StudyError as error:
        faults = (replace(fault, path=("block_model", "density")) for fault in error.faults)
        raise StudyError(*faults) from None
    return np.asarray(values.to_numpy(zero_copy_only=False), dtype=np.float64)


def _is_possible(densities: Floats) -> Mask:
    return (densities > 0) & (densities < DENSEST_METAL)


def _doubts(domain: str, values: Floats) -> Iterator[Finding]:
    missing, possible = np.isnan(values), _is_possible(values)
    if count := int(missing.sum()):
        wording = "{count:# block has|# blocks have} no density in {domain}, and so no tonnes."
        yield Finding("warning", "missing_density", wording, {"domain": domain}, count=count)
    if len(found := values[~missing & ~possible]):
        yield Finding(
            "warning",
            "impossible_density",
            "{count:# block has|# blocks have} an impossible density in {domain}, such as "
            "{value:g} t/m³, and so no tonnes.",
            {"domain": domain, "value": float(found[0])},
            count=len(found),
        )
    if len(found := values[possible & ((values < _USUAL[0]) | (values > _USUAL[1]))]):
        yield Finding(
            "warning",
            "unusual_density",
            "{count:# block has|# blocks have} a density unusual for rock in {domain}, such as "
            "{value:g} t/m³, which was kept.",
            {"domain": domain, "value": float(found[0])},
            count=len(found),
        )


def plan(plan: Plan) -> None:
    if model := plan.spec.block_model:
        plan_thickness(plan)
        densities = model.densities(plan.spec.domain_names)
        read = [name for it in densities.values() if isinstance(it, str) for name in columns_in(it)]
        blocks = plan.columns("blocks", "domain", "volume", "mined_volume", *read)
        plan.add(Weigh(blocks, densities), blocks=TONNAGE_COLUMNS)
        plan_dilution(plan)
