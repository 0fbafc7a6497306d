"""The figures of two sides: their statements, or else the means of their blocks."""

from collections.abc import Iterator

from studyengine.audit.changes.movements import movements
from studyengine.audit.changes.sides import Side
from studyengine.spec.sections.resources.grades import grades_of
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.sql import literal, quoted
from studyengine.store.comparisons import BlockMean, Stated, StatementChange, Total


def statement_changes(before: Side, after: Side) -> Iterator[StatementChange]:
    for name in after.spec.statements | before.spec.statements:
        old, new = _stated(before, name), _stated(after, name)
        moved = movements(before, after, name) if old and new else None
        yield StatementChange(name=name, before=old, after=new, movements=moved)


def _stated(side: Side, name: str) -> Stated | None:
    if name not in side.spec.statements:
        return None
    terms = terms_of(side.spec, name)
    units = {key: terms.grades[key].unit for key in (terms.tested, *terms.grades)}
    units |= {key: it.unit for key, it in terms.ratios.items()}
    rows = side.query(f"FROM statements WHERE is_base AND statement = {literal(name)}")
    return Stated(
        units=units,
        metal_units=dict(side.spec.statements[name].metal_units),
        categories={
            row["category"]: Total(
                tonnes=row["tonnes"],
                grades={key: row[key] for key in units},
                metal={key: row[f"{key}_metal"] for key in terms.grades},
            )
            for row in rows.to_pylist()
        },
    )


def block_means(before: Side, after: Side) -> Iterator[BlockMean]:
    """Only without a statement: over the whole model they would add Inferred to the rest."""
    if not (before.spec.statements and after.spec.statements):
        old, new = _means(before), _means(after)
        for key in new | old:
            yield BlockMean(column=key[0], unit=key[1], before=old.get(key), after=new.get(key))


def _means(side: Side) -> dict[tuple[str, str], float | None]:
    spec = side.spec
    if spec.block_model is None or spec.statements or not side.has("blocks"):
        return {}
    units = {name: it.unit for name, it in grades_of(spec).items() if not it.ratio}
    for name, simulation in spec.simulations.items():
        variable = spec.variables.get(getattr(simulation, "variable", None) or "")
        units[f"{name}_mean"] = (variable and variable.unit) or ""
    columns = side.query("FROM blocks LIMIT 0").column_names
    weight = "tonnes" if spec.block_model.density is not None else "volume"
    sums = {(weight, "t" if weight == "tonnes" else "m³"): f"fsum({weight})"}
    for name in (name for name in units if name in columns):
        it = quoted(name)
        known = f"nullif(fsum({weight}) FILTER ({it} NOTNULL), 0)"
        sums[name, units[name]] = f"fsum({weight} * {it}) / {known}"
    table = side.query(f"SELECT {', '.join(sums.values())} FROM blocks")
    return {key: column[0].as_py() for key, column in zip(sums, table.columns, strict=True)}
