"""How much of the core was sampled and used, and where each variable lacks assays."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Column, Row, Table
from studyengine.report.study import Record, Study
from studyengine.spec.sections.samples.data import DRILLHOLES

_LEAST_SHOWN = 0.01


def lengths(study: Study) -> Iterator[str]:
    """After the length drilled."""
    if not (holes := study.rows("holes")):
        return
    sampled = study.names.lengths([round(sum(hole["sampled_length"] or 0 for hole in holes))])
    if (used := used_length(study)) is None:
        yield study.say("Of the core, {sampled} is sampled.", sampled=sampled)
        return
    yield study.say(
        "Of the core, {sampled} is sampled and {used} is used.",
        sampled=sampled,
        used=study.names.lengths([round(used)]),
    )


def used_length(study: Study) -> float | None:
    """Sampled, in a domain that is estimated from the holes, and not dropped in compositing."""
    spec = study.spec
    if not (rows := study.rows("core_lengths")):
        return None
    estimated = {
        domain
        for estimate in spec.estimates.values()
        for domain, settings in estimate.by_domain(spec.domain_names).items()
        if DRILLHOLES in (settings.sources or [DRILLHOLES])
    }
    used = 0.0
    for row in rows:
        if row["domain"] in (estimated if spec.estimates else spec.domain_names):
            balance = study.rows("compositing_balance", domain=row["domain"])
            fullest = max(balance, key=lambda entry: entry["sampled_length"], default=None)
            used += max(row["sampled_length"] - (fullest["dropped_length"] if fullest else 0), 0)
    return used


def unassayed(study: Study) -> Iterator[Block]:
    say, names = study.say, study.names
    rows = [
        row
        for name in study.variables
        for row in study.rows("assay_coverage", variable=name)
        if study.spec.variables[name].column and row["unassayed"] >= _LEAST_SHOWN * row["total"]
    ]
    if not rows:
        return
    notes = []
    if any(row["compared_with"] for row in rows):
        notes.append(say("The last two columns are means of the grade that is compared."))
    if any(row["is_selective"] for row in rows):
        notes.append(say("A marked variable was assayed mostly in the richer rock."))
    yield Table(
        say("Core and samples without an assay"),
        [
            *(Column(title, holds="text") for title in (say("Variable"), say("Domain"))),
            Column(say("No assay")),
            Column(say("No assay"), "%"),
            *(Column(title, holds="text") for title in (say("Taken as"), say("Compared by"))),
            *map(Column, (say("Where assayed"), say("Where not"))),
        ],
        [
            Row(
                [names.variable(row["variable"]), names.domain(row["domain"]), *_cells(study, row)],
                "attention" if row["is_selective"] else "plain",
            )
            for row in rows
        ],
        notes,
    )


def _cells(study: Study, row: Record) -> list[str]:
    say, names, name = study.say, study.names, row["variable"]
    value = study.spec.variables[name].unsampled_value
    return [
        names.lengths([round(row["unassayed"])])
        if row["source"] == DRILLHOLES
        else f"{say.fixed(row['unassayed'])} ({names.source(row['source'])})",
        say.percent(row["unassayed"] / row["total"]),
        say("Unknown") if value is None else names.amount(value, name),
        names.grade(row["compared_with"]) if row["compared_with"] else "–",
        say.number(row["mean_where_assayed"]),
        say.number(row["mean_where_unassayed"]),
    ]
