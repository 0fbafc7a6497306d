"""The stops for composites whose mean grade is not that of the core."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.samples.composites import Composites
from studyengine.spec.sections.samples.data import DRILLHOLES
from studyengine.steps.coverage.stated import Stated
from studyengine.steps.data.located import lengths_of
from studyengine.steps.derived.values import thickness_of
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.guard import Guard
from studyengine.steps.step import Context, Step
from studyengine.steps.tables import floats, is_in
from studyengine.steps.veins.intercepts import JOINED

MOST_BIAS = 0.02
_MOST_BIAS_BY_DROPPING = 0.05  # more, since composites must drop some ends


class UnevenSupport(Guard):
    """An estimate weighs a short sample like a long one, and a thin intercept like a thick one."""

    samples: AssignDomains
    stated: list[Stated]

    @property
    def title(self) -> str:
        return "check the lengths of the samples"

    def stops(self, context: Context) -> Iterator[Fault]:
        regions = self.samples.regions
        if regions.vein:
            table = context.table(regions.vein, JOINED)
            domains = regions.named(regions.of_intercepts(context)[:-1])
            table = table.append_column("domain", domains)
        else:
            table = context.table(self.samples, "samples")
            table = table.filter(is_in(table, "source", [DRILLHOLES]))
        places = dict.fromkeys(
            (it.variable, it.domain)
            for it in self.stated
            if regions.vein or it.source == DRILLHOLES
        )
        for name, domain in places:
            inside = table.filter(is_in(table, "domain", [domain]))
            values, supports = floats(inside, name), self._supports(inside)
            known = ~np.isnan(values + supports)
            if metal := values[known] @ supports[known]:
                bias = values[known].mean() * supports[known].sum() / metal - 1
                if abs(bias) > MOST_BIAS:
                    yield self._fault(name, domain, supports[known], bias)
                    if not regions.vein:
                        return  # One line settles them all.

    def _supports(self, table: pa.Table) -> Floats:
        if self.samples.regions.vein:
            return thickness_of(self.samples.data.variables, table)
        return lengths_of(table)

    def _fault(self, name: str, domain: str, supports: Floats, bias: float) -> Fault:
        effect = f"{'raises' if bias > 0 else 'lowers'} the mean of {name} in {domain}"
        effect += f" by {abs(bias):.0%}"
        extent = f"from {supports.min():,.4g} to {supports.max():,.4g}"
        if self.samples.regions.vein:
            return Fault(
                f"{name} is estimated directly, from intercepts {extent} thick. Weighing them "
                f"alike {effect}",
                f"Add the variable  {name}_accumulation: {{accumulation: {name}}}  and estimate "
                f"it with the thickness, under vein.estimated_by. Then state vein_{name}.",
                path=("variables", name),
            )
        length = max(float(np.quantile(supports, 0.75, method="lower")), 0.01)
        return Fault(
            f"the samples are {extent} long, and are not composited. Weighing them alike {effect}",
            f"Add this, with a length to suit the blocks:  composites: {{length: {length:g}}}",
            path=("statements",),
        )


class DroppedCore(Guard):
    """Where a domain is thin beside the composites, those too short to keep can hold its ore."""

    composites: Step
    stated: list[Stated]
    settings: Composites

    @property
    def title(self) -> str:
        return "check the core that compositing drops"

    def stops(self, context: Context) -> Iterator[Fault]:
        for row in context.table(self.composites, "compositing_balance").to_pylist():
            is_stated = Stated(row["variable"], row["domain"], DRILLHOLES) in self.stated
            if not is_stated or row["sampled_metal"] <= 0:
                continue
            length = row["dropped_length"] / row["sampled_length"]
            metal = row["dropped_metal"] / row["sampled_metal"]
            if abs(metal - length) >= _MOST_BIAS_BY_DROPPING * (1 - length):
                yield Fault(
                    f"composites with under {self.settings.least_length:g} of sampled core are "
                    f"dropped, and in {row['domain']} they hold {metal:.0%} of the "
                    f"{row['variable']} in {length:.0%} of its length",
                    "Shorten 'length'. Or add one of these inside composites.\n"
                    "    To keep them all:  min_length: 0\n"
                    f"    To drop them knowingly:  min_length: {self.settings.least_length:g}",
                    path=("composites",),
                )
