"""Sums of tonnes and metal over a statement's blocks."""

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.geostat.thresholds import least_reaching
from studyengine.spec.sections.resources.terms import Terms
from studyengine.spec.sections.samples.ratios import Ratio
from studyengine.sql import quoted
from studyengine.steps.tables import floats, query, table_of
from studyengine.steps.totals import Totals
from studyengine.units import mass_fraction

_CURVE_STEPS = 60
_CATEGORY_ORDER = "list_position(['measured', 'indicated', 'measured_indicated', 'inferred'], {})"


class Tally:
    """Its tables have `blocks`, `volume`, `tonnes`, and for the first grade `weight_0`, the tonnes
    that have it, and `content_0`, those times the grade."""

    def __init__(self, name: str, terms: Terms) -> None:
        self._name, self._terms = name, terms
        self._contents = [f"content_{n}" for n in range(len(terms.grades))]
        self._weights = [f"weight_{n}" for n in range(len(terms.grades))]
        # A ratio's parts are summed apart from the grades, over the blocks that have both.
        self._parts = {name: (f"above_{n}", f"below_{n}") for n, name in enumerate(terms.ratios)}
        parts = (part for pair in self._parts.values() for part in pair)
        summed = "volume", "tonnes", *self._contents, *self._weights, *parts
        self._sums = {name: f"fsum({name})" for name in summed}

    def of_blocks(
        self,
        blocks: pa.Table,
        tonnes: str,
        volume: str,
        waste: tuple[str, str] = ("0", "0"),
        **more: str,
    ) -> pa.Table:
        """A row to a block, given SQL for how much of it counts and for any further columns.

        `waste` is the tonnes and the volume that go with it at no grade.
        """
        terms, diluted = self._terms, f"{tonnes} + {waste[0]}"
        contents = {}
        for n, grade in enumerate(terms.grades.values()):
            contents[self._contents[n]] = f"{tonnes} * {quoted(grade.column)}"
            contents[self._weights[n]] = f"if({quoted(grade.column)} NOTNULL, {diluted}, 0)"
        for name, it in terms.ratios.items():
            above, below = (quoted(terms.grades[part].column) for part in (it.of, it.to))
            for key, part in zip(self._parts[name], (above, below), strict=True):
                contents[key] = f"if({above} + {below} NOTNULL, {tonnes} * {part}, NULL)"
        columns = {
            "domain": "domain",
            "category": quoted(terms.categorization),
            "tested": quoted(terms.grades[terms.tested].column),
            "reaches": terms.reaches_cutoff,
            "volume": f"{volume} + {waste[1]}",
            "tonnes": diluted,
            **contents,
            **more,
        }
        # Named apart from the blocks' own columns, which an alias would otherwise hide or yield to.
        chosen = ", ".join(f"{sql} AS {quoted(f' {name}')}" for name, sql in columns.items())
        table = query(f"SELECT {chosen} FROM blocks WHERE {volume} > 0", blocks=blocks)
        return table.rename_columns(list(columns))

    def totals(self, *keys: str, where: str = "true", **more: str) -> Totals:
        """For the rows of `of_blocks`."""
        return Totals(*keys, where=where, blocks="count(*)", **self._sums, **more)

    def summed(self, rows: pa.Table, *keys: str) -> pa.Table:
        """For rows that are sums already."""
        sums = ", ".join(f"{sql} AS {name}" for name, sql in self._sums.items())
        groups = ", ".join(keys)
        return query(
            f"SELECT {groups}, sum(blocks)::BIGINT AS blocks, {sums} FROM rows "
            f"GROUP BY {groups} ORDER BY {groups}",
            rows=rows,
        )

    def above(self, slices: pa.Table, cutoffs: list[float], *, base: bool) -> pa.Table:
        """The slices again for each cut-off that they reach, and for the base case."""
        return query(
            """SELECT cutoff, false AS is_base, s.* FROM slices s
                JOIN unnest($cutoffs::DOUBLE[]) c(cutoff) ON bottom >= cutoff
            UNION ALL SELECT $at::DOUBLE, true, * FROM slices WHERE reaches AND $base""",
            {"cutoffs": cutoffs, "at": self._terms.base, "base": base},
            slices=slices,
        )

    def view(self, rows: pa.Table, *keys: str) -> pa.Table:
        """Tonnes, grades, metal and ratios by these keys and by category."""
        grades = "".join(
            f", s.content_{n} / nullif(s.weight_{n}, 0) AS {quoted(name)}"
            f", s.content_{n} * $fractions[{n + 1}]::DOUBLE AS {quoted(f'{name}_metal')}"
            f", s.weight_{n} AS {quoted(f'{name}_weight')}"
            for n, name in enumerate(self._terms.grades)
        )
        grades += "".join(
            f", {Ratio.scale(self._terms.ratios[name].unit)} * s.{above} / nullif(s.{below}, 0)"
            f" AS {quoted(name)}, s.{below} AS {quoted(f'{name}_weight')}"
            for name, (above, below) in self._parts.items()
        )
        order = ", ".join(
            [*(f"s.{key} NULLS FIRST" for key in keys), _CATEGORY_ORDER.format("category")]
        )
        return query(
            f"SELECT $name AS statement, {', '.join([*keys, 'category'])}, blocks, volume, tonnes"
            f"{grades} FROM sums s ORDER BY {order}",
            {"name": self._name}
            | {"fractions": [mass_fraction(grade.unit) for grade in self._terms.grades.values()]},
            sums=self.summed(rows, *keys, "category"),
        )


def with_bottoms(rows: pa.Table, cutoffs: Floats) -> pa.Table:
    """With the highest cut-off that each reaches, to sum slices from one cut-off to the next."""
    tested = np.nan_to_num(floats(rows, "tested"), nan=-np.inf)  # as inside a shape
    reached = np.searchsorted(least_reaching(cutoffs), tested, side="right") - 1
    return rows.append_column("bottom", table_of({"it": np.append(cutoffs, np.nan)[reached]})[0])


def round_steps(grades: Floats) -> Floats:
    """Round cut-offs from zero up to where little is left."""
    grades = grades[~np.isnan(grades)]
    top = float(np.quantile(grades, 0.998, overwrite_input=True)) if len(grades) else 0
    if top <= 0:
        return np.zeros(1)
    exponent = int(np.floor(np.log10(top / _CURVE_STEPS)))
    step = next(s for s in (1, 2, 5, 10) if s * 10.0**exponent >= top / _CURVE_STEPS)
    # Through text, so that 0.3 here is the 0.3 of the spec.
    count = int(top / (step * 10.0**exponent)) + 1
    return np.array([float(f"{n * step}e{exponent}") for n in range(count)])
