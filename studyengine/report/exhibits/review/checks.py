"""The review checks as a table: each with its value, its limit and its result."""

from collections.abc import Iterator, Sequence

from studyengine.report.document.model import Column, Row, Table
from studyengine.report.names import words
from studyengine.report.study import Record, Study, group_by

_MOST_PASSES = 4
_SIGNED = (
    "global_bias",
    "sill_against_variance",
    "solid_volume",
    "reference_bias",
    "simulated_mean",
    "imputed_error",
    "imputed_mean",
    "imputed_variogram",
)
OF_IMPUTATIONS = ("imputed_error", "imputed_coverage", "imputed_mean", "imputed_variogram")
OF_SIMULATIONS = (
    "bivariate_normality",
    "simulated_mean",
    "simulated_variance",
    "simulated_correlation",
    "simulation_accuracy",
    "unsimulated_blocks",
)


def checks_table(study: Study, checks: Sequence[Record], caption: str) -> Table:
    say = study.say
    columns = [
        Column(say("Check"), holds="text"),
        Column(say("Subject"), holds="text"),
        Column(say("Value")),
        Column(say("Limit")),
        Column(say("Result"), holds="text"),
    ]
    kinds = group_by(checks, "name").values()
    justified = (study.review.justification_of(check) for alike in kinds for check in alike)
    reasons = list(dict.fromkeys(it.reason for it in justified if it))
    notes = [say("Justification: {reason}", reason=reason) for reason in reasons]
    passes = {}
    if any(it["name"] == "negative_estimates" for it in checks) and (count := _floored(study)):
        notes.append(
            say(
                "Negative estimates are counted after the estimator's floor, to which "
                "{count:# estimate was|# estimates were} raised.",
                count=count,
            )
        )
        passes["negative_estimates"] = say("Pass: note {number}", number=len(notes))
    rows = [
        row
        for alike in kinds
        for row in _rows(study, alike, reasons, passes.get(alike[0]["name"], say("Pass")))
    ]
    if len(notes) == 1:  # the templates number only a list, but a row cites this one
        notes = [f"1. {notes[0]}"]
    return Table(caption, columns, rows, notes)


def _floored(study: Study) -> int:
    found = study.query("SELECT count FROM findings WHERE kind = 'floored_estimates'")
    return sum(row["count"] for row in found)


def described(study: Study, check: Record) -> str:
    value, _ = _value_and_limit(study, check)
    return f"{title_of(study, check['name'])} · {_subject(study, check)}: {value}"


def valued(study: Study, check: Record) -> str:
    """Its value, and its subject where that is not the whole study."""
    value, _ = _value_and_limit(study, check)
    is_of_a_part = check["subject"] or study.spec.domains
    return f"{value} ({_subject(study, check)})" if is_of_a_part else value


def excess(check: Record) -> float:
    """How far a check lies beyond its limit; negative if within it."""
    return float(abs(check["value"] - check["target"]) - check["tolerance"])


def _rows(study: Study, alike: list[Record], reasons: list[str], passing: str) -> Iterator[Row]:
    """Where many checks of a kind pass, the worst of them stands for all."""
    say, title = study.say, title_of(study, alike[0]["name"])
    passed = [check for check in alike if check["passed"]]
    identical = len({_value_and_limit(study, check) for check in passed}) == 1
    merged = len(passed) > (2 if identical else _MOST_PASSES)
    for check in alike:
        if not (merged and check["passed"]):
            result = passing if check["passed"] else say("Attention")
            if justification := study.review.justification_of(check):
                number = reasons.index(justification.reason) + 1
                result = say("Justified: note {number}", number=number)
            cells = [title, _subject(study, check), *_value_and_limit(study, check), result]
            yield Row(cells, "plain" if check["passed"] else "attention")
    if merged:
        subject = say("Worst of the {count} that pass", count=len(passed))
        yield Row([title, subject, *_value_and_limit(study, max(passed, key=excess)), passing])


def title_of(study: Study, name: str) -> str:
    say = study.say
    return {
        "duplicate_failures": say("Duplicates beyond their limit"),
        "reference_bias": say("Bias of a reference material"),
        "reference_failures": say("Failures of a reference material"),
        "blank_failures": say("Blanks over their limit"),
        "global_bias": say("Block mean against nearest neighbour"),
        "smoothing": say("SD of the estimate over that of true blocks"),
        "capping_metal_loss": say("Metal removed by capping"),
        "compositing_metal_loss": say("Metal dropped in compositing"),
        "cross_validation_slope": say("Cross-validation slope"),
        "sill_against_variance": say("Variogram sill against data variance"),
        "solid_volume": say("Block volume against solid"),
        "data_outside_model": say("Data outside the block model"),
        "possible_air": say("Volume that may be air"),
        "unusual_density": say("Unusual density"),
        "unestimated_blocks": say("Blocks without an estimate"),
        "negative_estimates": say("Negative estimates"),
        "imputed_error": say("Imputed error against real error"),
        "imputed_coverage": say("Hidden duplicates inside their 80% interval"),
        "imputed_mean": say("Imputed mean against that of the originals"),
        "imputed_variogram": say("Imputed variogram against that of the originals"),
        "bivariate_normality": say("Bivariate normality of the scores"),
        "simulated_mean": say("Simulated mean against declustered mean"),
        "simulated_variance": say("Variance of simulated scores"),
        "simulated_correlation": say("Simulated correlation less that of the data"),
        "simulation_accuracy": say("Shortfall in the goodness of the accuracy plot"),
        "unsimulated_blocks": say("Blocks that are not simulated"),
        "stated_without_grade": say("Stated tonnes without this grade"),
        "pit_at_grid_side": say("Stripping beyond the grid, not paid for"),
        "measured_on_one_hole": say("Measured volume on a single hole"),
        "inferred_extrapolated": say("Inferred volume beyond the data"),
    }.get(name, words(name))


def _subject(study: Study, check: Record) -> str:
    spec, names, subject = study.spec, study.names, check["subject"]
    if control := check["control"]:
        return " · ".join(
            filter(None, (names.variable(subject), words(control), check["material"]))
        )
    match check["name"]:
        case "sill_against_variance" if subject in spec.variograms:
            if len(spec.variograms[subject].names) == 1 or not check.get("variable"):
                return names.variogram(subject)
            subject = f"{names.variable(check['variable'])} ({words(subject)})"
        case name if name in (*OF_SIMULATIONS, *OF_IMPUTATIONS):
            variable, subject = check["variable"], words(subject)
            subject = f"{names.variable(variable)} ({subject})" if variable else subject
        case "solid_volume" | "data_outside_model" | "possible_air":
            return names.domain(check["domain"] or subject)
        case "cross_validation_slope" if subject in spec.cross_validations:
            tested = [name for it in spec.cross_validations.values() for name in it.tested(spec)]
            estimator = spec.cross_validations[subject].tested(spec)[0]
            apart = f" ({words(subject)})" * (tested.count(estimator) > 1)
            subject = names.estimator(estimator) + apart
        case "capping_metal_loss" | "compositing_metal_loss" | "stated_without_grade":
            subject = names.variable(subject)
        case "global_bias":
            subject = names.estimator(subject)
        case _:
            subject = names.estimator(subject) if subject in spec.estimates else words(subject)
    return names.in_domain(subject, check["domain"])


def _value_and_limit(study: Study, check: Record) -> tuple[str, str]:
    say, value, target, tolerance = study.say, check["value"], check["target"], check["tolerance"]
    if target:
        return say.fixed(value, 2), f"{say.exact(target)} ± {say.exact(tolerance)}"
    if check["name"] == "simulated_correlation":
        return say.fixed(value, 2), f"±\u00a0{say.exact(tolerance)}"
    signed = check["name"] in _SIGNED
    shown = say.percent(value, signed=signed) + "%" * (value is not None)
    return shown, f"{'±' if signed else '≤'}\u00a0{say.exact(100 * tolerance)}%"
