"""The grades that an approach gives at each composite, with all of that composite withheld."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pyarrow as pa

from studyengine.geostat import estimation as core
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.variography.coregionalization import Coregionalization
from studyengine.steps.derived.recomputed import Recomputation
from studyengine.steps.estimation.joint import Joint, Together
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, table_of

LEFT_OUT = "left_out"


class LeaveOut(Step):
    """Its table has a row to a composite, and `estimate V` and `variance V` for each variable.

    A cokriging gives every variable wherever any is known, so that minerals are also estimated at
    the composites that have only the total.
    """

    version = 2

    name: str
    leave_out: Literal["sample", "hole"]
    recipes: list[Joint]
    composites: Columns

    @property
    def title(self) -> str:
        return f"estimate {self.name} with each {self.leave_out} left out"

    def compute(self, context: Context) -> Result:
        composites, columns = self.composites.read(context), dict[str, Floats]()
        informing = [joint.informing(composites) for joint in self.recipes]
        advance = context.progress(sum(max(len(it.rows) for it in own) for own in informing))
        for joint, own in zip(self.recipes, informing, strict=True):
            test = context, composites, self.leave_out, advance
            each = (
                joint.cross_validate(*test, everywhere=True)
                if isinstance(joint, Together)
                else joint.cross_validate(*test)
            )
            tested = np.concatenate([it.rows for it in own])
            for part, data, found in zip(joint.parts, own, each, strict=True):
                for key, rows, values in (
                    ("actual", data.rows, data.samples.values),
                    ("estimate", tested, part.floored(found.value)),
                    ("variance", tested, found.variance),
                ):
                    name = f"{key} {part.estimator.variable}"
                    column = columns.setdefault(name, np.full(len(composites), np.nan))
                    column[rows] = np.nan if values is None else values
        return Result(private={LEFT_OUT: table_of(columns)})


class LeaveOutRecomputed(Step):
    """The same table, for grades that are recomputed from the minerals."""

    name: str
    minerals: list[LeaveOut]
    recomputation: Recomputation

    @property
    def title(self) -> str:
        return f"recompute {self.name} with each {self.minerals[0].leave_out} left out"

    def compute(self, context: Context) -> Result:
        how, composites = self.recomputation, self.recomputation.composites.read(context)
        given = left_out_columns(context, [*self.minerals])
        contents = np.column_stack([given[f"estimate {it}"] for it in how.mineralogy.minerals])
        contents = how.corrected(contents)
        shape = len(composites), len(how.mineralogy.assays)
        estimates, variances = np.full(shape, np.nan), np.full(shape, np.nan)
        for joint in self.minerals[0].recipes:
            domain = joint.parts[0].domain
            responses, rows = how.responses(context, domain), is_in(composites, "domain", [domain])
            estimates[rows] = contents[rows] @ responses.T
            for number, (at, variance) in enumerate(self._variances(context, joint, responses)):
                variances[at, number] = variance
        columns = {}
        for number, assay in enumerate(how.mineralogy.assays):
            columns[f"actual {assay}"] = floats(composites, assay)
            columns[f"estimate {assay}"] = estimates[:, number]
            columns[f"variance {assay}"] = variances[:, number]
        return Result(private={LEFT_OUT: table_of(columns)})

    def _variances(
        self, context: Context, joint: Joint, responses: Floats
    ) -> Iterator[tuple[Integers, Floats | None]]:
        """Of each grade, at some composites. None, unless the minerals share their samples.

        The minerals' errors are correlated, so their variances do not add up to a grade's. But
        cokriging commutes with a change of basis among variables that are sampled alike, so the
        grade can take the place of one mineral (Chilès and Delfiner, Geostatistics, ch. 5).
        """
        names, test = [part.estimator.variable for part in joint.parts], self.minerals[0]
        minerals = self.recomputation.mineralogy.minerals
        if not isinstance(joint, Together) or not {*minerals} <= {*names}:
            return
        places = [names.index(it) for it in minerals]
        parts = [joint.parts[place] for place in places]
        if any(it.estimator.high_grades or it.lenders != parts[0].lenders for it in parts):
            return
        composites = test.composites.read(context)
        rows = np.concatenate([it.rows for it in joint.informing(composites)])
        for response in responses:
            if not np.abs(response).max() > 0:
                yield rows, None
                continue
            basis, own = np.eye(len(names)), places[int(np.abs(response).argmax())]
            basis[own, places] = response
            rebased = _Rebased(joint.parts, joint.name, joint.estimator, basis)
            advance = context.progress(len(np.unique(rows)))
            found = rebased.cross_validate(
                context, composites, test.leave_out, advance, everywhere=True
            )
            yield rows, found[own].variance


@dataclass(frozen=True)
class _Rebased(Together):
    """For its variances only, which do not depend on the values."""

    basis: Floats

    def _method(self, context: Context, composites: pa.Table, grid: Grid | None) -> core.Cokriging:
        method, basis = super()._method(context, composites, grid), self.basis
        structures = (replace(it, sill=basis @ it.sill @ basis.T) for it in method.model.structures)
        model = Coregionalization(basis @ method.model.nugget @ basis.T, tuple(structures))
        return replace(method, model=model, drift=basis @ method.drift)


def left_out_columns(context: Context, steps: list[Step]) -> dict[str, Floats]:
    tables = [context.table(step, LEFT_OUT) for step in steps]
    return {name: floats(table, name) for table in tables for name in table.column_names}
