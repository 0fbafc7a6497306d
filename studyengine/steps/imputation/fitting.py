"""What the real duplicates tell of the error: the model that every realization draws from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, refuse
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.imputation.duplicates import Assayed
from studyengine.geostat.imputation.inequalities import Inequality
from studyengine.geostat.imputation.mixture import Mixture, fit_mixture, most_components
from studyengine.geostat.imputation.neighbors import Neighbors
from studyengine.geostat.variography.model import VariogramModel
from studyengine.spec.sections.control.imputations import MOST_COMPONENTS
from studyengine.steps.derived.values import matrix
from studyengine.steps.imputation.assays import Assays
from studyengine.steps.imputation.doubts import source_doubts
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_in, table_of
from studyengine.steps.variography.models import ModelSource

LEAST_PAIRS = 15


@dataclass(frozen=True, eq=False)
class Fitted:
    table: pa.Table  # all the composites
    rows: Integers  # those of the sources that are imputed, which the rest is about
    data: Assayed
    neighbors: list[Neighbors]
    mixture: Mixture


class FitErrors(Step):
    name: str
    assays: Assays
    duplicates: dict[str, str]
    variogram: ModelSource
    components: int | None
    sources: list[str] | None

    @property
    def title(self) -> str:
        return f"fit the assay errors of {self.name}"

    @property
    def variables(self) -> list[str]:
        return list(self.duplicates)

    def compute(self, context: Context) -> Result:
        table, rows, originals, duplicates = self._read(context)
        refuse(self._too_few(~np.isnan(duplicates - originals)))
        neighbors = self._neighbors(context, coordinates(table)[rows], originals)
        data = Assayed.of(originals, duplicates, neighbors)
        pairs = data.columns[data.is_paired]
        refuse(self._too_many_components(pairs))
        most = min(MOST_COMPONENTS, most_components(pairs)) if len(data.noisy) else 1
        mixture = fit_mixture(pairs, self.components or 1, self.components or most)
        private = {f"mixture_{key}": _flat(it) for key, it in vars(mixture).items()}
        for index, own in enumerate(neighbors):
            if neighbors.index(own) == index:
                private |= {f"{key}_{index}": _flat(it) for key, it in vars(own).items()}
        private["kriged_as"] = _flat(np.array([neighbors.index(it) for it in neighbors]))
        is_composited = self.assays.composites.settings is not None
        findings = source_doubts(self.name, table, rows, self.variables, is_composited)
        return Result(private=private, findings=list(findings))

    def fitted(self, context: Context) -> Fitted:
        """For later steps."""

        def stored(name: str, *shape: int) -> Floats:
            return floats(context.table(self, name), "entry").reshape(shape)

        table, rows, originals, duplicates = self._read(context)
        numbers = stored("kriged_as", -1).astype(int)
        distinct = {
            it: Neighbors(
                stored(f"rows_{it}", len(rows), -1).astype(np.int64),
                stored(f"weights_{it}", len(rows), -1),
                stored(f"precisions_{it}", -1),
            )
            for it in np.unique(numbers)
        }
        neighbors, shares = [distinct[it] for it in numbers], stored("mixture_shares", -1)
        means = stored("mixture_means", len(shares), -1)
        mixture = Mixture(shares, means, stored("mixture_covariances", *means.shape, -1))
        return Fitted(table, rows, Assayed.of(originals, duplicates, neighbors), neighbors, mixture)

    def inequality(self, parts: list[str], total: str) -> Inequality:
        return Inequality([self.variables.index(it) for it in parts], self.variables.index(total))

    def model(self, context: Context, variable: str) -> VariogramModel:
        return self.variogram.coregionalization(context, [self._described(variable)]).direct(0)

    def _described(self, variable: str) -> str:
        return variable if variable in self.variogram.variables else self.variogram.variables[0]

    def _read(self, context: Context) -> tuple[pa.Table, Integers, Floats, Floats]:
        table = self.assays.computed(self.assays.read(context), self.duplicates.values())
        originals, duplicates = (
            matrix(table, self.duplicates),
            matrix(table, self.duplicates.values()),
        )
        is_paired = ~np.isnan(duplicates - originals).all(axis=1)
        sources = self.sources or table["source"].filter(is_paired).unique().to_pylist()
        rows = np.flatnonzero(is_in(table, "source", sources))
        return table, rows, originals[rows], duplicates[rows]

    def _neighbors(self, context: Context, points: Floats, originals: Floats) -> list[Neighbors]:
        found: dict[tuple[str, bytes], Neighbors] = {}
        neighbors = []
        for name, is_known in zip(self.variables, ~np.isnan(originals.T), strict=True):
            if (key := (self._described(name), is_known.tobytes())) not in found:
                found[key] = Neighbors.of(points, is_known, self.model(context, name))
            neighbors.append(found[key])
        return neighbors

    def _too_few(self, is_pair: Mask) -> Iterator[Fault]:
        least = max(LEAST_PAIRS, 5 * len(self.duplicates))
        for (name, twin), count in zip(self.duplicates.items(), is_pair.sum(axis=0), strict=True):
            if count < least:
                yield Fault(
                    f"{least} samples need both '{name}' and '{twin}', and there are {count}",
                    "A duplicate goes in the row of its original, or in an interval table at the "
                    "same depths. If there are no more, leave this assay out.",
                    path=("imputations", self.name, "duplicates", name),
                )

    def _too_many_components(self, pairs: Floats) -> Iterator[Fault]:
        if (self.components or 1) > (most := most_components(pairs)):
            yield Fault(
                f"{len(pairs):,} pairs cannot fit {self.components} components",
                f"Ask for {most} at most, or leave 'components' out to have it chosen.",
                path=("imputations", self.name, "components"),
            )


def _flat(values: Floats) -> pa.Table:
    return table_of({"entry": values.ravel()})
