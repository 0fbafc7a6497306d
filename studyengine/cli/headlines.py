"""The figures that a run ends with: the headline statement, and those of grade control."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Context
from typing import Any

from studyengine.cli.terminal import show, show_table
from studyengine.multiples import metal_unit
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.sql import quoted
from studyengine.store.reading import StoredRun
from studyengine.units import MASSES, mass_fraction

_ROWS = {
    "Measured": ["measured"],
    "Indicated": ["indicated"],
    "Measured + Indicated": ["measured", "indicated"],
    "Inferred": ["inferred"],
}


def show_statement(run: StoredRun) -> None:
    spec = run.spec
    if not spec.statements:
        return
    name = next(iter(spec.statements))
    terms = terms_of(spec, name)
    limits = [f"inside {terms.inside}"] * bool(terms.inside)
    if terms.cutoffs:
        by_domain = ", ".join(f"{at:.4g} in {domain}" for domain, at in terms.cutoffs.items())
        at = by_domain if terms.base is None else f"{terms.base:.4g}"
        limits.append(f"at {terms.tested} ({terms.grades[terms.tested].unit}) >= {at}")
    show(f"\nStatement {name}, {', '.join(limits)}\n")
    base_case = _rows(run, "FROM statements WHERE statement = ? AND is_base", name)
    header, sums = ["Category", "Tonnes"], ["sum(tonnes)"]
    for column, grade in terms.grades.items():
        header.append(f"{column} ({grade.unit})" if grade.unit else column)
        sums.append(_mean(column))
        if mass_fraction(grade.unit):
            amounts = (row[f"{column}_metal"] for row in base_case)
            unit = metal_unit(amounts, grade.unit, spec.statements[name].metal_units.get(column))
            header.append(f"{column} metal ({unit})")
            sums.append(f"sum({quoted(f'{column}_metal')}) / {MASSES[unit]!r}::DOUBLE")
    for column, ratio in terms.ratios.items():
        header.append(f"{column} ({ratio.unit})" if ratio.unit else column)
        sums.append(_mean(column))
    rows = []
    for title, categories in _ROWS.items():
        found = run.query(
            f"SELECT {', '.join(sums)} FROM statements WHERE statement = ? AND is_base "
            "AND list_contains(?, category) HAVING count(*) = ?",
            [name, categories, len(categories)],
        )
        if len(found):
            rows.append([title, *(_rounded(values[0].as_py()) for values in found.columns)])
    if rows:
        show_table(header, rows)
    else:
        show("No block counts. The report says where the model's tonnes went.")
    for check, reason in spec.assumptions.reasons.items():
        show(f"Assumed ({check}): {reason}")


def _mean(grade: str) -> str:
    return f"weighted_avg({quoted(grade)}, {quoted(f'{grade}_weight')})"


def show_grade_control(run: StoredRun) -> None:
    spec = run.spec
    kinds = {
        "Grade control": ([*spec.grade_control], _control_lines),
        "Sources of uncertainty": ([*spec.uncertainty_sources], _source_lines),
        "Destinations": ([*spec.destinations], _destination_lines),
    }
    for title, (entries, lines) in kinds.items():
        for name in entries[:1]:
            show(f"\n{title}: {name}\n")
            for line in lines(run, name):
                show(f"  {line}")


def _rows(run: StoredRun, sql: str, name: str) -> list[dict[str, Any]]:
    return list(run.query(sql, [name]).to_pylist())


def _control_lines(run: StoredRun, name: str) -> Iterator[str]:
    supports = "FROM control_supports WHERE control = ? AND cv_mean IS NOT NULL"
    for row in _rows(run, f"{supports} AND support IN ('block', 'blast')", name):
        yield (
            f"Metal of a {row['support']}: mean coefficient of variation {row['cv_mean']:.1%} "
            f"({row['units']:,} of them)"
        )
    if not run.spec.grade_control[name].estimator:
        return
    classes = _rows(run, "FROM control_agreement WHERE control = ?", name)
    if not (shares := {row["uncertainty"]: f"{row['agreement']:.1%}" for row in classes}):
        return
    yield f"The mine's estimate agrees with the simulated mean on {shares.pop('all')} of the blocks"
    if shares:
        each = ", ".join(f"{it} {share}" for it, share in shares.items())
        yield f"  by the {classes[0]['classed_by']}'s uncertainty: {each}"
    outcomes = "FROM control_outcomes WHERE control = ? AND \"grouping\" = 'all'"
    for row in _rows(run, f"{outcomes} AND quadrant IN ('ore_loss', 'dilution')", name):
        mean, low, high = (_rounded(row[f"tonnes_{it}"]) for it in ("mean", "p10", "p90"))
        yield (
            f"Expected {row['quadrant'].replace('_', ' ')}: {mean} t (P10 {low}, P90 {high}), "
            f"with {_rounded(row['metal_mean'])} t of metal"
        )


def _source_lines(run: StoredRun, name: str) -> Iterator[str]:
    shares = (
        'FROM uncertainty_sources WHERE analysis = ? AND applies AND "grouping" IS NULL '
        "AND zone IS NULL AND share + error IS NOT NULL ORDER BY share DESC"
    )
    for row in _rows(run, shares, name):
        yield f"{row['source']}: {row['share']:.1%} ± {row['error']:.1%} of the blocks' variance"


def _destination_lines(run: StoredRun, name: str) -> Iterator[str]:
    currency = run.spec.destinations[name].currency
    for row in _rows(run, "FROM destination_totals WHERE destinations = ?", name):
        tonnes, profit = _rounded(row["tonnes"]), _rounded(row["profit"])
        yield f"{row['destination']}: {tonnes} t, with an expected profit of {profit} {currency}"
    gains = "FROM destination_values WHERE destinations = ? AND measure = 'gain'"
    for row in _rows(run, gains, name):
        mean, low, high = (_rounded(row[it]) for it in ("mean", "p10", "p90"))
        yield f"Value gained over the mine's cut-off: {mean} {currency} (P10 {low}, P90 {high})"
        yield "  judged on the same realizations that chose the destinations, with no dig limits"


def _rounded(value: float | None) -> str:
    """To three significant figures. Halves round up, as in the report."""
    if not value:
        return "" if value is None else "0"
    rounded = Context(3, ROUND_HALF_UP).create_decimal(f"{value:.15g}")
    return f"{rounded:,.{max(2 - rounded.adjusted(), 0)}f}"
