"""What the realizations say of each block."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Mask
from studyengine.steps.simulation.realizations import Realizations
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, is_in, table_of

STABILIZED = "stabilized_nodes"  # a private table of each batch


class SummarizeRealizations(Step):
    realizations: Realizations
    columns: dict[str, dict[str, str]]  # by variable and statistic

    @property
    def title(self) -> str:
        return f"statistics of {self.realizations.name}"

    def compute(self, context: Context) -> Result:
        blocks = self.realizations.blocks.read(context)
        names = (name for own in self.columns.values() for name in own.values())
        arrays = {name: np.full(len(blocks), np.nan) for name in names}
        lacking = np.zeros(len(blocks), np.bool_)
        for rows, chunk in self.realizations.chunks(context):
            for variable, values in chunk.items():
                lacking[rows] |= np.isnan(values).any(axis=1)
                for statistic, found in _statistics(values).items():
                    arrays[self.columns[variable][statistic]][rows] = found
        findings = [*self._findings(blocks, lacking), *self._stabilized(context)]
        return Result(columns={"blocks": table_of(arrays)}, findings=findings)

    def _findings(self, blocks: pa.Table, lacking: Mask) -> Iterator[Finding]:
        about, domains = {"simulation": self.realizations.name}, self.realizations.domains
        if count := int(np.sum(~is_in(blocks, "domain", domains))):
            wording = (
                "{count:# block has|# blocks have} no {simulation}, as {count:its|their} domain is "
                "not among its domains."
            )
            yield Finding("warning", "unsimulated_blocks", wording, about, count=count)
        for domain in domains:
            if count := int(np.sum(lacking & is_in(blocks, "domain", [domain]))):
                wording = (
                    "{count:# block|# blocks} of {domain} {count:has|have} no {simulation}, as one "
                    "or more of {count:its|their} nodes are out of reach of the data."
                )
                values = about | {"domain": domain}
                yield Finding("warning", "unsimulated_blocks", wording, values, count=count)

    def _stabilized(self, context: Context) -> Iterator[Finding]:
        """As in the worst batch, since every batch has the same nodes."""
        table = context.stacked([it.step for it in self.realizations.batches], STABILIZED)
        for domain in self.realizations.domains:
            if count := int(floats(table, "nodes")[is_in(table, "domain", [domain])].max()):
                wording = (
                    "{count:# kriging system|# kriging systems} of {estimator} in {domain} "
                    "{count:was|were} ill-conditioned, and stabilized. A nugget, or a larger "
                    "data.duplicates.within, avoids this."
                )
                about = {"estimator": self.realizations.name, "domain": domain}
                yield Finding("warning", "stabilized_kriging", wording, about, count=count)


def _statistics(values: Floats) -> dict[str, Floats]:
    """NaN for a block that any realization lacks. One realization has no spread."""
    p10, p50, p90 = np.quantile(values, (0.1, 0.5, 0.9), axis=1)
    std = values.std(axis=1, ddof=1) if values.shape[1] > 1 else np.full(len(values), np.nan)
    return {"mean": values.mean(axis=1), "std": std, "p10": p10, "p50": p50, "p90": p90}
