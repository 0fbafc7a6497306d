"""What the realizations of contacts say of each block, and of each zone."""

import math

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, picked, positions_in, table_of
from studyengine.steps.zones.remarks import on_blocks, on_proportions
from studyengine.steps.zones.splits import ModelSplits


class SummarizeContacts(Step):
    splits: ModelSplits
    batches: list[Step]
    columns: dict[str, str]  # of the probabilities, by domain
    blocks: Columns

    @property
    def title(self) -> str:
        return f"probabilities of {self.splits.name}"

    def compute(self, context: Context) -> Result:
        from scipy.special import entr

        name, blocks, domains = self.splits.name, self.blocks.read(context), list(self.columns)
        counts = np.zeros((len(domains), len(blocks)))
        for batch in self.batches:
            table = context.table(batch, "counts")
            counts += [floats(table, f"zone_{zone}") for zone in range(len(domains))]
        reached = counts.any(axis=0)
        shares = counts / np.where(reached, counts.sum(axis=0), np.nan)
        own = positions_in(blocks["domain"], pa.array(domains))
        # Among zones that are as likely as each other, a block keeps its own.
        is_own = np.arange(len(domains))[:, None] == own
        likeliest = np.where(reached, np.argmax(counts + is_own / 2, axis=0), -1)
        columns = {
            name: picked(domains, likeliest),
            f"{name}_probability": shares.max(axis=0),
            f"{name}_entropy": entr(shares).sum(axis=0) / math.log(max(len(domains), 2)),
            **dict(zip(self.columns.values(), shares, strict=True)),
        }
        volumes = floats(blocks, "volume")[reached]
        zones = self._zones(context, volumes, own[reached], likeliest[reached])
        checks = context.stacked(self.batches, "checks")
        totals = {it: [int(floats(checks, it).sum())] for it in ("checked", "honoured")}
        findings = [
            *on_blocks(name, int(np.sum(~reached)), int(floats(checks, "stabilized").max())),
            *on_proportions(name, domains, floats(zones, "mean"), floats(zones, "block_model")),
        ]
        views = {
            "zone_summaries": zones,
            "zone_checks": table_of({"contact_simulation": name, **totals}),
        }
        return Result(views, {"blocks": table_of(columns)}, findings=findings)

    def _zones(
        self, context: Context, volumes: Floats, own: Integers, likeliest: Integers
    ) -> pa.Table:
        domains, data = list(self.columns), context.table(self.splits, "shares")
        table = context.stacked(self.batches, "zone_proportions")
        drawn = np.array(
            [floats(table, "proportion")[is_in(table, "zone", [it])] for it in domains]
        )
        total = volumes.sum() or np.nan
        return table_of(
            {
                "contact_simulation": self.splits.name,
                "zone": domains,
                "samples": data["samples"],
                "data": data["proportion"],
                "block_model": np.bincount(own, volumes, len(domains)) / total,
                "most_likely": np.bincount(likeliest, volumes, len(domains)) / total,
                "mean": drawn.mean(axis=1),
                "p10": np.quantile(drawn, 0.1, axis=1),
                "p90": np.quantile(drawn, 0.9, axis=1),
            }
        )
