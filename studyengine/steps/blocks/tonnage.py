"""Each block's density and tonnes."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.columns import TONNAGE_COLUMNS
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.volumes.block_model import DENSEST_METAL
from studyengine.steps.blocks.densities import densities_from, plan_guards
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, query, table_of
from studyengine.steps.totals import Totals
from studyengine.steps.veins.blocks import plan_dilution, plan_thickness
from studyengine.units import ROCK_DENSITIES

_SUMS = {
    "blocks": "count(*)",
    "weighed": "count(density)",
    "lowest": "min(density)",
    "highest": "max(density)",
    "all_tonnes": "fsum(tonnes + mined_tonnes)",
    "all_volume": "fsum(volume + mined_volume) FILTER (density IS NOT NULL)",
    "odd_volume": "fsum(volume + mined_volume) FILTER (density NOT BETWEEN {} AND {})".format(
        *ROCK_DENSITIES
    ),
    "remaining": "fsum(tonnes)",
    "mined": "fsum(mined_tonnes)",
}
_SUMMARY = """
    SELECT domain, blocks, blocks - weighed AS without_density, lowest AS min,
        all_tonnes / all_volume AS mean, highest AS max, remaining AS tonnes, mined AS mined_tonnes,
        coalesce(odd_volume, 0) / all_volume AS unusual
    FROM sums ORDER BY list_position($domains, domain)
"""


class Weigh(Step):
    """After the estimates, which a density may read, and so that a new one repeats none of them."""

    version = 4

    blocks: Columns
    densities: dict[str, float | str]  # by domain

    @property
    def title(self) -> str:
        return "tonnes"

    def compute(self, context: Context) -> Iterator[Result]:
        doubts, sums = {name: _Doubts(name) for name in self.densities}, Totals("domain", **_SUMS)
        for blocks in self.blocks.chunks(context):
            density = np.full(len(blocks), np.nan)
            for domain, given in self.densities.items():
                rows = is_in(blocks, "domain", [domain])
                if isinstance(given, str):
                    values = densities_from(given, blocks.filter(rows))
                    doubts[domain].add(values)
                    density[rows] = np.where(_is_possible(values), values, np.nan)
                else:
                    density[rows] = given
            tonnes, mined = (floats(blocks, name) * density for name in ("volume", "mined_volume"))
            weights = table_of({"density": density, "tonnes": tonnes, "mined_tonnes": mined})
            sums.add(
                pa.table({name: it[name] for it in (blocks, weights) for name in it.column_names})
            )
            yield Result(columns={"blocks": weights})
        summary = query(_SUMMARY, {"domains": list(self.densities)}, sums=sums.table)
        views = {"densities": summary} if self.densities else {}
        yield Result(views, findings=[it for own in doubts.values() for it in own.findings()])


def _is_possible(densities: Floats) -> Mask:
    return (densities > 0) & (densities < DENSEST_METAL)


class _Doubts:
    """How many of a domain's densities are doubtful in each way, and the first of them."""

    def __init__(self, domain: str) -> None:
        self._domain, self._counts, self._firsts = domain, Counter[str](), dict[str, float]()

    def add(self, values: Floats) -> None:
        missing, possible = np.isnan(values), _is_possible(values)
        unusual = possible & ((values < ROCK_DENSITIES[0]) | (values > ROCK_DENSITIES[1]))
        ways = {"missing": missing, "impossible": ~missing & ~possible, "unusual": unusual}
        for way, chosen in ways.items():
            if len(found := values[chosen]):
                self._counts[way] += len(found)
                self._firsts.setdefault(way, float(found[0]))

    def findings(self) -> Iterator[Finding]:
        about: dict[str, str | float] = {"domain": self._domain}
        if count := self._counts["missing"]:
            wording = "{count:# block has|# blocks have} no density in {domain}, and so no tonnes."
            yield Finding("warning", "missing_density", wording, about, count=count)
        if count := self._counts["impossible"]:
            yield Finding(
                "warning",
                "impossible_density",
                "{count:# block has|# blocks have} an impossible density in {domain}, such as "
                "{value:g} t/m³, and so no tonnes.",
                about | {"value": self._firsts["impossible"]},
                count=count,
            )
        if count := self._counts["unusual"]:
            yield Finding(
                "warning",
                "unusual_density",
                "{count:# block has|# blocks have} a density unusual for rock in {domain}, such as "
                "{value:g} t/m³, which was kept.",
                about | {"value": self._firsts["unusual"]},
                count=count,
            )


def plan(plan: Plan) -> None:
    if model := plan.spec.block_model:
        plan_thickness(plan)
        densities = model.densities(plan.spec.domain_names)
        read = [name for it in densities.values() if isinstance(it, str) for name in columns_in(it)]
        blocks = plan.columns("blocks", "domain", "volume", "mined_volume", *read)
        plan.add(Weigh(blocks, densities), blocks=TONNAGE_COLUMNS)
        plan_guards(plan, densities, blocks)
        plan_dilution(plan)
