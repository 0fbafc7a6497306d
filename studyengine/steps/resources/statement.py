"""Tonnes, grade and metal above each cut-off, and an account of every tonne left out."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError, listed
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.resources.statements import Statement
from studyengine.spec.sections.volumes.block_model import DENSEST_METAL
from studyengine.sql import quoted
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_known, query, table_of
from studyengine.units import GRADE_UNITS, mass_fraction

_CURVE_STEPS = 60
_CURVE_ORDER = ["measured", "indicated", "measured_indicated", "inferred"]
_REMAINDERS = """
    SELECT $name AS statement,
        CASE WHEN tested IS NULL THEN 'unestimated' WHEN category IS NULL THEN 'unclassified'
            ELSE 'below_cutoff' END AS reason,
        count(*) AS blocks, sum(tonnes) AS tonnes
    FROM blocks WHERE tested IS NULL OR category IS NULL OR tested < $cutoff
    GROUP BY reason ORDER BY reason
"""


class State(Step):
    name: str
    settings: Statement
    units: dict[str, str | None]  # by grade
    blocks: Columns

    @property
    def title(self) -> str:
        return f"statement {self.name}"

    def compute(self, context: Context) -> Result:
        read, cutoff = self.blocks.read(context), self.settings.cutoff
        blocks = pa.table(
            {name: read[name] for name in ("domain", "volume", "tonnes")}
            | {"category": read[self.settings.categorization]}
            | {"tested": read[self.settings.grades[cutoff.grade]]}
            | {f"grade_{n}": read[name] for n, name in enumerate(self.settings.grades.values())}
        )
        resource = blocks.filter(is_known(blocks, "category") & is_known(blocks, "tested"))
        self._refuse_blocks_without_tonnes(resource)
        curve = np.union1d(_round_steps(floats(resource, "tested")), cutoff.values)
        slices = self._slices(resource, curve)
        # Inferred is never added to the others: NI 43-101 forbids it.
        together = "SELECT * REPLACE ('measured_indicated' AS category) FROM slices"
        with_sum = query(
            f"FROM slices UNION ALL {together} WHERE category <> 'inferred'", slices=slices
        )
        views = {
            "statements": self._above(slices, cutoff.values, "category"),
            "statement_domains": self._above(slices, cutoff.values, "domain, category"),
            "grade_tonnage": self._above(with_sum, curve.tolist(), "category"),
            "statement_remainders": query(
                _REMAINDERS, {"name": self.name, "cutoff": cutoff.at}, blocks=blocks
            ),
        }
        return Result(views, findings=list(self._findings(resource)))

    def _refuse_blocks_without_tonnes(self, resource: pa.Table) -> None:
        """Sums would pass over them, and the statement would be short."""
        lacking = resource.filter(~is_known(resource, "tonnes"))
        if len(lacking):
            domains = listed(lacking["domain"].unique().to_pylist())
            raise StudyError(
                Fault(
                    f"the density is missing, or not between 0 and {DENSEST_METAL} t/m3, in "
                    f"{len(lacking):,} of the categorized blocks of '{self.name}' ({domains})",
                    "Check the unit and the missing codes. Then give them a density, as in "
                    "coalesce(sg, 2.7), or add 'and density is not null' to each category's rule. "
                    "Run without the statement to see them in the view 'blocks'.",
                    path=("block_model", "density"),
                )
            )

    def _slices(self, resource: pa.Table, cutoffs: Floats) -> pa.Table:
        """Sums over the blocks from each cut-off to the next, so that they are read only once."""
        reached = np.searchsorted(cutoffs, floats(resource, "tested"), side="right") - 1
        bottoms = table_of({"bottom": np.append(cutoffs, np.nan)[reached]})
        contents = "".join(
            f", fsum(tonnes * grade_{n}) AS content_{n}" for n in range(len(self.units))
        )
        return query(
            "SELECT bottom, domain, category, count(*) AS blocks, fsum(volume) AS volume, "
            f"fsum(tonnes) AS tonnes{contents} FROM blocks GROUP BY ALL ORDER BY ALL",
            blocks=resource.append_column("bottom", bottoms[0]),
        )

    def _above(self, slices: pa.Table, cutoffs: list[float], groups: str) -> pa.Table:
        grades = "".join(
            f", fsum(s.content_{n}) / fsum(s.tonnes) AS {quoted(name)}"
            f", fsum(s.content_{n}) * $fractions[{n + 1}]::DOUBLE AS {quoted(name + '_metal')}"
            for n, name in enumerate(self.units)
        )
        return query(
            f"SELECT $name AS statement, cutoff, {groups}, sum(s.blocks)::BIGINT AS blocks, "
            f"fsum(s.volume) AS volume, fsum(s.tonnes) AS tonnes{grades} "
            "FROM slices s JOIN unnest($cutoffs::DOUBLE[]) c(cutoff) ON s.bottom >= cutoff "
            f"GROUP BY cutoff, {groups} "
            f"ORDER BY cutoff, {groups.replace('category', 'list_position($order, category)')}",
            {"name": self.name, "cutoffs": cutoffs, "order": _CURVE_ORDER}
            | {"fractions": [mass_fraction(unit) for unit in self.units.values()]},
            slices=slices,
        )

    def _findings(self, resource: pa.Table) -> Iterator[Finding]:
        stated = resource.filter(floats(resource, "tested") >= self.settings.cutoff.at)
        if not len(stated):
            wording = "No categorized block reaches the cut-off of the statement {statement}."
            yield Finding("warning", "empty_statement", wording, {"statement": self.name})
        for number, (name, unit) in enumerate(self.units.items()):
            about = {"statement": self.name, "grade": name}
            if count := stated[f"grade_{number}"].null_count:
                yield Finding(
                    "warning",
                    "grade_missing_in_statement",
                    "{count:,} blocks of the statement {statement} have no estimate of {grade}, "
                    "and count as having none of it.",
                    about,
                    count=count,
                )
            if unit and mass_fraction(unit) is None:
                yield Finding(
                    "warning",
                    "unit_without_metal",
                    "The statement {statement} gives no metal for {grade}, since {unit} is none "
                    "of these units: {units}.",
                    about | {"unit": unit, "units": listed(GRADE_UNITS)},
                )


def _round_steps(grades: Floats) -> Floats:
    """Round cut-offs from zero up to where little is left."""
    top = float(np.quantile(grades, 0.998)) if len(grades) else 0
    if top <= 0:
        return np.zeros(1)
    exponent = int(np.floor(np.log10(top / _CURVE_STEPS)))
    step = next(s for s in (1, 2, 5, 10) if s * 10.0**exponent >= top / _CURVE_STEPS)
    # Through text, so that 0.3 here is the 0.3 of the spec.
    count = int(top / (step * 10.0**exponent)) + 1
    return np.array([float(f"{n * step}e{exponent}") for n in range(count)])


def plan(plan: Plan) -> None:
    spec = plan.spec
    for name, settings in spec.statements.items():
        units = {
            grade: spec.variables[spec.estimators[estimator].variable].unit
            for grade, estimator in settings.grades.items()
        }
        read = ("domain", "volume", "tonnes", settings.categorization, *settings.grades.values())
        plan.add(State(name, settings, units, plan.columns("blocks", *read)))
