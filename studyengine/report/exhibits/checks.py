"""The review checks as a table: each with its value, its limit and its result."""

from collections.abc import Iterator, Sequence

from studyengine.report.document.model import Column, Row, Table
from studyengine.report.names import words
from studyengine.report.study import Record, Study, group_by


def checks_table(study: Study, checks: Sequence[Record], caption: str) -> Table:
    say = study.say
    columns = [
        Column(say("Check"), holds="text"),
        Column(say("Subject"), holds="text"),
        Column(say("Value")),
        Column(say("Limit")),
        Column(say("Result"), holds="text"),
    ]
    rows = [row for alike in group_by(checks, "name").values() for row in _rows(study, alike)]
    return Table(caption, columns, rows)


def _rows(study: Study, alike: list[Record]) -> Iterator[Row]:
    say, title = study.say, _title(study, alike[0]["name"])
    results = [
        (*_value_and_limit(study, check), say("Pass") if check["passed"] else say("Attention"))
        for check in alike
    ]
    if len(alike) > 2 and alike[0]["passed"] and len(set(results)) == 1:
        yield Row([title, say("Each of the {count} checked", count=len(alike)), *results[0]])
        return
    for index, (check, result) in enumerate(zip(alike, results, strict=True)):
        cells = ["" if index else title, _subject(study, check), *result]
        yield Row(cells, "plain" if check["passed"] else "attention")


def _title(study: Study, name: str) -> str:
    say = study.say
    return {
        "global_bias": say("Block mean against nearest neighbour"),
        "capping_metal_loss": say("Metal removed by capping"),
        "compositing_metal_loss": say("Metal dropped in compositing"),
        "cross_validation_slope": say("Cross-validation slope"),
        "sill_against_variance": say("Variogram sill against data variance"),
        "solid_volume": say("Block volume against solid"),
        "unestimated_blocks": say("Volume without an estimate"),
        "negative_estimates": say("Negative estimates"),
        "measured_on_one_hole": say("Measured volume on a single hole"),
        "inferred_extrapolated": say("Inferred volume beyond the data"),
    }.get(name, words(name))


def _subject(study: Study, check: Record) -> str:
    spec, names, subject = study.spec, study.names, check["subject"]
    match check["name"]:
        case "sill_against_variance" if subject in spec.variograms:
            return names.variogram(subject)
        case "solid_volume":
            return names.domain(check["domain"] or subject)
        case "cross_validation_slope" if subject in spec.cross_validations:
            subject = names.estimator(spec.cross_validations[subject].estimator)
        case "capping_metal_loss" | "compositing_metal_loss":
            subject = names.variable(subject)
        case _:
            subject = names.estimator(subject) if subject in spec.estimators else words(subject)
    return names.in_domain(subject, check["domain"])


def _value_and_limit(study: Study, check: Record) -> tuple[str, str]:
    say, value, target, tolerance = study.say, check["value"], check["target"], check["tolerance"]
    if target:
        return say.fixed(value, 2), f"{say.exact(target)} ± {say.exact(tolerance)}"
    signed = check["name"] in ("global_bias", "sill_against_variance", "solid_volume")
    shown = say.percent(value, signed=signed) + "%" * (value is not None)
    return shown, f"{'±' if signed else '≤'}\u00a0{say.exact(100 * tolerance)}%"
