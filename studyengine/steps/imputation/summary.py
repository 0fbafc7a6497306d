"""Over all the realizations of an imputation: the mean of each sample, and its domains."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers
from studyengine.steps.imputation.fitting import FitErrors, Fitted
from studyengine.steps.imputation.imputed import MEANS, MODES, Summary
from studyengine.steps.step import Context, Result
from studyengine.steps.tables import floats, picked, positions_in, rows_table, table_of

CORRECTIONS = "corrections"


class _Change(NamedTuple):
    imputation: str
    domain: str | None
    imputed_domain: str | None
    samples: float  # the mean over the realizations
    pairs: int  # of the samples whose duplicates are all real


class SummarizeImputation(Summary):
    version = 2

    fit: FitErrors

    @property
    def title(self) -> str:
        return f"summarize the imputation {self.imputed.name}"

    def compute(self, context: Context) -> Result:
        fitted, names = self.fit.fitted(context), self.imputed.assays.domain_names
        table, rows = fitted.table, np.arange(len(fitted.table))
        own = positions_in(table["domain"], pa.array(names))
        counts = np.zeros((len(table), len(names) + 1), np.int64)  # the last is no domain
        for batch in self.imputed.batches:
            for domains in self.imputed.domains(context, range(batch.start, batch.stop)).T:
                counts[rows, domains] += 1
        modes = np.where(counts[rows, own] == counts.max(axis=1), own, counts.argmax(axis=1))
        places = {"imputation": self.imputed.name, "composite": rows + 1}
        places |= {it: table[it] for it in ("source", "hole", "depth_from", "depth_to", *"xyz")}
        by_sample = {
            "domain": table["domain"],
            "modal_domain": picked(names, np.where(modes == len(names), -1, modes)),
            "changed": 1 - counts[rows, own] / self.imputed.count,
        }
        means = [table_of(places | self._moments(context, table, it)) for it in self.fit.variables]
        views = {
            MEANS: pa.concat_tables(means),
            MODES: table_of(places | by_sample),
            "imputation_changes": rows_table(_Change, self._changes(fitted, own, counts)),
        }
        return Result(views, findings=list(self._corrections(context)))

    def _moments(self, context: Context, table: pa.Table, variable: str) -> dict[str, object]:
        # Summed about the first realization, so that a value that never changes stays exact.
        first = self.imputed.values(context, variable, range(1))
        sums, squares, count = np.zeros(len(table)), np.zeros(len(table)), self.imputed.count
        for batch in self.imputed.batches:
            offsets = self.imputed.values(context, variable, range(batch.start, batch.stop)) - first
            sums += offsets.sum(axis=1)
            squares += (offsets**2).sum(axis=1)
        return {
            "variable": variable,
            "original": table[variable],
            "duplicate": table[self.fit.duplicates[variable]],
            "mean": first[:, 0] + sums / count,
            "std": np.sqrt(np.maximum(squares / count - (sums / count) ** 2, 0)),
        }

    def _changes(self, fitted: Fitted, own: Integers, counts: Integers) -> Iterator[_Change]:
        data, names, count = fitted.data, self.imputed.assays.domain_names, self.imputed.count
        is_known = ~np.isnan(data.originals)
        is_real = (~is_known | ~np.isnan(data.duplicates)).all(axis=1)
        own, counts = own[fitted.rows], counts[fitted.rows]
        for number, domain in [*enumerate(names), (-1, None)]:
            inside = (own == number) & is_known.any(axis=1)
            every, real = counts[inside].sum(axis=0), counts[inside & is_real].sum(axis=0)
            for other, samples, pairs in zip([*names, None], every, real, strict=True):
                if samples:
                    yield _Change(
                        self.imputed.name, domain, other, samples / count, int(pairs) // count
                    )

    def _corrections(self, context: Context) -> Iterator[Finding]:
        table = context.stacked([it.step for it in self.imputed.batches], CORRECTIONS)
        if redrawn := int(floats(table, "redrawn").sum()):
            wording = (
                "Over all the realizations of {imputation}, {count:# draw|# draws} broke an "
                "inequality and had to be repeated. Draws that still broke it, and were moved to "
                "meet it: {mended:,}."
            )
            mended = int(floats(table, "mended").sum())
            values: dict[str, str | float] = {"imputation": self.imputed.name, "mended": mended}
            yield Finding("note", "imputations_redrawn", wording, values, count=redrawn)
