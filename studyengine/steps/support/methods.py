"""The methods that a comparison of selectivity sets side by side."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.steps.preparation.selection import selected
from studyengine.steps.simulation.realizations import Realizations
from studyengine.steps.step import Columns, Context
from studyengine.steps.support.fitting import FitSupport
from studyengine.steps.support.tally import Cut, Tally
from studyengine.steps.tables import floats

Ground = dict[str, Floats]  # by domain, what each row of `blocks` weighs; 0 if it is not compared
Tallies = dict[str, dict[str, Tally]]  # by domain, and by the grade that is cut on
_Parts = Iterator[tuple[str, list[Tally]]]  # of a domain, with a tally for each cut


@dataclass(frozen=True)
class Method(ABC):
    cuts: list[Cut]

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(it for cut in self.cuts for it in cut.variables))

    def tallies(self, context: Context, blocks: pa.Table, ground: Ground) -> Tallies:
        """Of the domains in which it has values, each standing for that domain's blocks."""
        sums: dict[str, list[Tally]] = {}
        for domain, parts in self._parts(context, blocks, ground):
            if domain in sums:
                parts = [a + b for a, b in zip(sums[domain], parts, strict=True)]
            sums[domain] = parts
        return {
            domain: {
                cut.on.name: it.standing_for(ground[domain].sum())
                for cut, it in zip(self.cuts, parts, strict=True)
            }
            for domain, parts in sums.items()
            if all(it.ground for it in parts)
        }

    @abstractmethod
    def _parts(self, context: Context, blocks: pa.Table, ground: Ground) -> _Parts: ...


class FromData(Method):
    """It knows a domain by its composites, and not block by block."""


@dataclass(frozen=True)
class Samples(FromData):
    composites: Columns
    sources: list[str] | None

    def _parts(self, context: Context, blocks: pa.Table, ground: Ground) -> _Parts:
        composites = self.composites.read(context)
        for domain in ground:
            own = composites.filter(selected(composites, domain, self.sources))
            yield domain, [cut.tally_samples(own, domain) for cut in self.cuts]


@dataclass(frozen=True)
class Modelled(FromData):
    fit: FitSupport

    def _parts(self, context: Context, blocks: pa.Table, ground: Ground) -> _Parts:
        for domain, values, shares in self.fit.populations(context):
            if domain in ground:
                yield domain, [cut.tally(values, domain, shares) for cut in self.cuts]


@dataclass(frozen=True)
class Blocks(Method):
    columns: dict[str, str]  # by variable

    def _parts(self, context: Context, blocks: pa.Table, ground: Ground) -> _Parts:
        for domain, weights in ground.items():
            rows = weights > 0
            values = {it: floats(blocks, self.columns[it])[rows] for it in self.variables}
            yield domain, [cut.tally(values, domain, weights[rows]) for cut in self.cuts]


@dataclass(frozen=True)
class Simulated(Method):
    realizations: Realizations

    def _parts(self, context: Context, blocks: pa.Table, ground: Ground) -> _Parts:
        for rows, values in self.realizations.chunks(context, self.variables):
            for domain, weights in ground.items():
                if (some := weights[rows] > 0).any():
                    own = {name: it[some] for name, it in values.items()}
                    each = weights[rows][some, None]
                    yield domain, [cut.tally(own, domain, each) for cut in self.cuts]
