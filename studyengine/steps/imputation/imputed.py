"""An imputation's realizations, as later steps read them. All align with the rows of `composites`.

Realizations count from 0 here. Domains are positions in `Spec.domain_names`, and -1 is none.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from studyengine.geostat.arrays import Floats
from studyengine.steps.imputation.assays import Assays
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.capping import Cap
from studyengine.steps.preparation.compositing import UNCAPPED
from studyengine.steps.step import Context, Step
from studyengine.steps.tables import floats, is_in, positions_in, with_columns

Domains = NDArray[np.signedinteger]

VALUES, DOMAINS = "imputed_values", "imputed_domains"
MEANS, MODES = "imputed_composites", "imputed_modes"


@dataclass(frozen=True)
class Batch:
    """The step gives `VALUES` by variable, realization and row, and `DOMAINS` by the last two."""

    step: Step
    start: int
    stop: int


@dataclass(frozen=True)
class Imputed:
    name: str
    variables: list[str]  # the assays that are drawn
    assays: Assays
    caps: Cap | None
    batches: list[Batch]
    summary: Step | None  # which depends on every batch

    @property
    def count(self) -> int:
        return self.batches[-1].stop

    def only(self, realizations: range) -> "Imputed":
        """For a step that reads just these realizations, and neither the mean nor the mode."""
        return replace(self, batches=[it for it, _ in self._holding(realizations)], summary=None)

    def first(self, count: int) -> "Imputed":
        return self.only(range(count))

    def changes(self, variable: str) -> bool:
        """Whether it is drawn, or computed from something that is."""
        return not set(self.assays.behind([variable])).isdisjoint(self.variables)

    def values(
        self, context: Context, variable: str, realizations: range, capped_in: Domains | None = None
    ) -> Floats:
        """As [row, realization], of any numeric variable: formulas are computed again.

        They are uncapped, unless `capped_in` gives the domains whose caps apply, as [row] or
        [row, realization]. Formulas then come from their capped parts, as on `composites`.
        """
        drawn = {it: self._drawn(context, it, realizations) for it in self._parts(variable)}
        return self._derived(context, variable, drawn, len(realizations), capped_in)

    def mean(self, context: Context, variable: str, capped_in: Domains | None = None) -> Floats:
        """By row. Formulas and caps apply to the means of the assays."""
        assert self.summary
        table = context.table(self.summary, MEANS, ["variable", "mean"])
        means = {
            it: floats(table, "mean")[is_in(table, "variable", [it]), None]
            for it in self._parts(variable)
        }
        return self._derived(context, variable, means, 1, capped_in)[:, 0]

    def domains(self, context: Context, realizations: range) -> Domains:
        """As [row, realization]."""
        names, rows, parts = pa.array(self.assays.domain_names), self._rows(context), []
        for batch, own in self._holding(realizations):
            wanted = range(own.start * rows, own.stop * rows)
            found = context.table(batch.step, DOMAINS, ["domain"], wanted)["domain"]
            parts.append(positions_in(found.cast(pa.string()), names).astype(np.int16))
        return np.concatenate(parts).reshape(len(realizations), rows).T

    def modal_domains(self, context: Context) -> Domains:
        """By row. In a tie, the composite's own domain wins, and then the first."""
        assert self.summary
        found = context.table(self.summary, MODES, ["modal_domain"])["modal_domain"]
        return positions_in(found, pa.array(self.assays.domain_names)).astype(np.int16)

    def _rows(self, context: Context) -> int:
        return len(context.table(self.assays.composites, UNCAPPED, ["x"]))

    def _parts(self, variable: str) -> list[str]:
        return [it for it in self.assays.behind([variable]) if it in self.variables]

    def _holding(self, realizations: range) -> Iterator[tuple[Batch, range]]:
        """The batches with some of these realizations, and where those stand in each."""
        for batch in self.batches:
            start, stop = max(realizations.start, batch.start), min(realizations.stop, batch.stop)
            if start < stop:
                yield batch, range(start - batch.start, stop - batch.start)

    def _drawn(self, context: Context, variable: str, realizations: range) -> Floats:
        rows, parts = self._rows(context), []
        for batch, own in self._holding(realizations):
            first = self.variables.index(variable) * (batch.stop - batch.start)
            wanted = range((first + own.start) * rows, (first + own.stop) * rows)
            parts.append(floats(context.table(batch.step, VALUES, ["value"], wanted), "value"))
        return np.concatenate(parts).reshape(len(realizations), rows).T

    def _derived(
        self,
        context: Context,
        variable: str,
        assays: Mapping[str, Floats],
        count: int,
        capped_in: Domains | None,
    ) -> Floats:
        caps = {} if capped_in is None else self._caps(context)
        if variable in assays and variable not in caps:
            return assays[variable]
        table = self.assays.read(context)
        domains = np.broadcast_to(
            np.transpose(0 if capped_in is None else capped_in), (count, len(table))
        )
        values = np.empty((len(table), count))
        for index in range(count):
            own = with_columns(table, {name: it[:, index] for name, it in assays.items()})
            highest = {name: it[domains[index]] for name, it in caps.items()}
            values[:, index] = floats(self.assays.computed(own, [variable], highest), variable)
        return values

    def _caps(self, context: Context) -> dict[str, Floats]:
        """By variable, the cap of each domain, and last that of no domain."""
        names, caps = self.assays.domain_names, dict[str, Floats]()
        for row in context.stacked([self.caps], "caps").to_pylist() if self.caps else ():
            own = caps.setdefault(row["variable"], np.full(len(names) + 1, np.inf))
            own[names.index(row["domain"])] = np.inf if row["cap"] is None else row["cap"]
        return caps


class Summary(Step):
    """The step that ends an imputation, and gives `MEANS` and `MODES`."""

    imputed: Imputed


def imputed_of(plan: Plan, name: str) -> Imputed:
    """Of an imputation that is already planned."""
    summary = next(it for it in plan.steps if isinstance(it, Summary) and it.imputed.name == name)
    caps = plan.only(Cap) if plan.spec.capping else None
    return replace(summary.imputed, caps=caps, summary=summary)
