"""Tables of tonnes, grade and metal. Inferred is never added to the other categories."""

from collections.abc import Iterator, Sequence

from studyengine.report import units
from studyengine.report.document.model import Block, Column, Note, Row, Table
from studyengine.report.exhibits.imports import density_note, estimate_origin
from studyengine.report.language import decimals_for
from studyengine.report.study import Record, Study, ratio


class Resources:
    """One statement's columns, in the same multiples in each of its tables."""

    def __init__(self, study: Study, name: str) -> None:
        self.study, self.name = study, name
        self.statement = statement = study.spec.statements[name]
        self.variables = {
            grade: study.spec.estimators[estimator].variable
            for grade, estimator in statement.grades.items()
        }
        self.base_case = study.rows("statements", statement=name, cutoff=statement.cutoff.at)
        rows = self.base_case or study.rows("statements", statement=name)
        self.tonnage = units.tonnage(row["tonnes"] for row in rows)
        self.metals = {
            grade: units.metal(amounts, study.names.unit(variable))
            for grade, variable in self.variables.items()
            if any(amounts := [row.get(f"{grade}_metal") for row in rows])
        }

    def cutoff(self, value: float | None = None) -> str:
        cutoff = self.statement.cutoff
        at = cutoff.at if value is None else value
        return self.study.names.amount(at, self.variables[cutoff.grade])

    @property
    def columns(self) -> list[Column]:
        say, names = self.study.say, self.study.names
        return [
            Column(say("Category"), holds="text"),
            Column(say("Tonnes"), self.tonnage.unit),
            *(
                Column(names.variable(grade), names.unit(variable), band=say("Grade"))
                for grade, variable in self.variables.items()
            ),
            *(
                Column(names.variable(grade), multiple.unit, band=say("Metal"))
                for grade, multiple in self.metals.items()
            ),
        ]

    def rows(self, records: Sequence[Record], *, marked: bool = False) -> Iterator[Row]:
        """The categories that have blocks, with Measured + Indicated where it has both."""
        found = {record["category"]: record for record in records}
        if "measured" in found and "indicated" in found:
            found["measured_indicated"] = self._sum([found["measured"], found["indicated"]])
        for category in ("measured", "indicated", "measured_indicated", "inferred"):
            if category in found:
                cells = [self.study.names.category(category), *self._cells(found[category])]
                total = category == "measured_indicated"
                yield Row(cells, "marked" if marked else "total" if total else "plain")

    def _sum(self, records: Sequence[Record]) -> Record:
        total = {"tonnes": sum(record["tonnes"] for record in records)}
        for grade in self.variables:
            known = [record for record in records if record[grade] is not None]
            total[grade] = ratio(
                sum(record[grade] * record["tonnes"] for record in known),
                sum(record["tonnes"] for record in known),
            )
        for metal in (f"{grade}_metal" for grade in self.metals):
            total[metal] = sum(record[metal] or 0 for record in records)
        return total

    def _cells(self, record: Record) -> Iterator[str]:
        say = self.study.say
        yield self.tonnage.show(say, record["tonnes"])
        for grade in self.variables:
            # 0.52% copper and 1.35 g/t gold: a third decimal would be false precision.
            size = abs(record[grade] or 0)
            decimals = max(2, decimals_for(size, 2)) if size < 1 else decimals_for(size)
            yield say.fixed(record[grade], decimals)
        for grade, multiple in self.metals.items():
            yield multiple.show(say, record[f"{grade}_metal"])

    def headline(self) -> Block:
        say, date = self.study.say, self.study.spec.study.effective_date
        if not self.base_case:
            return Note(
                say("No Mineral Resource."),
                say("No categorized block reaches the cut-off of {cutoff}.", cutoff=self.cutoff()),
                attention=True,
            )
        caption = say("Mineral Resource at a cut-off of {cutoff}", cutoff=self.cutoff())
        if date:
            caption = say("{caption}, effective {date}", caption=caption, date=say.date(date))
        return Table(caption, self.columns, [*self.rows(self.base_case)], [*self._notes()])

    def _notes(self) -> Iterator[str]:
        say, names, model = self.study.say, self.study.names, self.study.spec.block_model
        assert model
        yield say(
            "Categorized blocks at or above {cutoff} are reported. No pit shell or mining shape "
            "limits them, and no depletion is deducted.",
            cutoff=self.cutoff(),
        )
        yield say(
            "Estimates are of {estimators}, in blocks of {size}.",
            estimators=names.estimators(self.statement.grades.values()),
            size=names.lengths(model.size),
        )
        for grade, estimator in self.statement.grades.items():
            if self.study.spec.estimators[estimator].method == "imported":
                yield say(
                    "{grade} was not estimated in this study: it is the {origin}.",
                    grade=names.variable(grade),
                    origin=estimate_origin(self.study, estimator),
                )
        yield density_note(self.study)
        if self.metals:
            yield say("Metal is contained in place, with no allowance for dilution or recovery.")
        if any(multiple.unit.endswith("oz") for multiple in self.metals.values()):
            yield say("Ounces are troy ounces of 31.1035 g.")
        yield say("Mineral Resources are not reserves. Inferred is not added to other categories.")
        yield say("Figures are rounded to reflect their precision, so totals may not add.")
