"""The notes under a statement: what the run knows, and what the reporting code adds."""

from collections.abc import Iterable, Iterator, Mapping

from studyengine.report import units
from studyengine.report.codes import code_of
from studyengine.report.exhibits.categories.support import raised_notes
from studyengine.report.exhibits.review.checks import title_of, valued
from studyengine.report.exhibits.review.findings import finding_message
from studyengine.report.exhibits.statements.economics import formula_notes, price_note
from studyengine.report.exhibits.statements.shells import pit_doubts, shell_in_words
from studyengine.report.exhibits.veins.blocks import statement_notes
from studyengine.report.exhibits.volumes.imports import density_note, estimate_origin
from studyengine.report.names import words
from studyengine.report.study import Record, Study
from studyengine.spec.sections.assumptions import Assumptions
from studyengine.spec.sections.resources.grades import estimates_behind
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.spec.sections.review import Review
from studyengine.spec.sections.samples.topography import FromCollars
from studyengine.spec.sections.volumes.vein import DILUTED_SIZES

_NO_CATEGORY = ("unclassified", "unestimated", "waste")


def cutoff_in_words(study: Study, name: str, value: float | None = None) -> str:
    """A cut-off, or else the base case: "0.3% Cu", or one for each domain."""
    say, terms, cutoff = study.say, terms_of(study.spec, name), study.spec.statements[name].cutoff
    grade, computed = terms.grades[terms.tested], bool(cutoff and cutoff.break_even)

    def worded(at: float) -> str:
        number = say.number(at) if computed and at in terms.cutoffs.values() else say.exact(at)
        space = "" if grade.unit in ("%", "") else "\u00a0"
        return f"{number}{space}{grade.unit}\u00a0{study.names.stated_grade(terms.tested, grade)}"

    if (shared := terms.base if value is None else value) is not None:
        return worded(shared)
    return say.listed(
        say("{cutoff} in {domain}", cutoff=worded(at), domain=study.names.domain(domain))
        for domain, at in terms.cutoffs.items()
    )


def notes(study: Study, name: str, metals: Mapping[str, units.Multiple]) -> Iterator[str]:
    say = study.say
    waste = list(dilution(study, name))
    yield " ".join(
        [*cutoff_basis(study, name), prospects(study, name), *waste, *uncategorized(study, name)]
    )
    yield " ".join([depletion(study), *reserves(study, name)])
    if isinstance(study.spec.data.topography, FromCollars):
        yield say("The topography was not surveyed: it is interpolated between the collars.")
    yield from assumptions(study)
    yield from statement_notes(study, name)
    yield from overlaps(study, name)
    yield from raised_categories(study, name)
    yield from estimates(study, name)
    for economics in economics_of(study, name):
        yield price_note(study, economics)
    yield from formula_notes(study, terms_of(study.spec, name).grades)
    of_vein = say("That is the density of the vein, without the wall rock.")
    yield " ".join([density_note(study)] + [of_vein] * bool(study.spec.statements[name].diluted))
    if metals:
        troy = any(multiple.unit.endswith("oz") for multiple in metals.values())
        contained = (
            say("Metal is contained in place, with no allowance for recovery.")
            if study.spec.statements[name].diluted or waste
            else say("Metal is contained in place, with no allowance for dilution or recovery.")
        )
        yield " ".join([contained] + [say("Ounces are troy ounces of 31.1035 g.")] * troy)
    yield from map(say.stored, code_of(study.spec).notes)
    yield say("Figures are rounded to reflect their precision, so totals may not add.")


def cutoff_basis(study: Study, name: str) -> Iterator[str]:
    say, cutoff = study.say, study.spec.statements[name].cutoff
    if cutoff is None:
        yield say("All categorized blocks are reported, low grades included.")
        return
    at = cutoff_in_words(study, name)
    yield say("Categorized blocks at or above {cutoff} are reported.", cutoff=at)
    if cutoff.break_even:
        costs = say.listed(words(cost).lower() for cost in cutoff.break_even.costs)
        yield say("That is the break-even grade for these costs: {costs}.", costs=costs)


def prospects(study: Study, name: str) -> str:
    say, statement = study.say, study.spec.statements[name]
    if shell := statement.shell or statement.shape:
        inside = say("They lie inside {shell}.", shell=shell_in_words(study, shell))
        return " ".join([inside, *pit_doubts(study, shell)])
    return say("No pit shell or mining shape limits them.")


def dilution(study: Study, name: str) -> Iterator[str]:
    """As a share, since a sum of tonnes would add Inferred to the rest."""
    if not study.run.has("statement_dilution"):
        return
    say, sums = study.say, "SELECT fsum(tonnes) AS tonnes, fsum(volume) AS volume"
    (waste,) = study.query(f"{sums} FROM statement_dilution WHERE statement = ?", name)
    if tonnes := waste["tonnes"]:
        stated = _tonnes(study.rows("statements", statement=name, is_base=True))
        yield say(
            "The waste inside it is included, at no grade and at {density} t/m³: it is {share}% of "
            "the tonnes.",
            density=say.fixed(tonnes / waste["volume"], 2),
            share=say.percent(tonnes / stated),
        )


def uncategorized(study: Study, name: str) -> Iterator[str]:
    """A shape is mined whole, so a reader must know if part of it is no resource."""
    remainders = study.rows("statement_remainders", statement=name)
    left = _tonnes(row for row in remainders if row["reason"] in _NO_CATEGORY)
    if left and study.spec.statements[name].shape:
        stated = _tonnes(study.rows("statements", statement=name, is_base=True))
        yield study.say(
            "{share}% of the tonnes inside it have no category, and are left out.",
            share=study.say.percent(left / (left + stated)),
        )


def _tonnes(rows: Iterable[Record]) -> float:
    return sum(row["tonnes"] or 0 for row in rows)


def depletion(study: Study) -> str:
    if study.spec.block_model and study.spec.block_model.mined_out:
        return study.say("What has been mined is deducted.")
    return study.say("No depletion is deducted.")


def assumptions(study: Study) -> Iterator[str]:
    """A statement is quoted with its notes, and without the review checks.

    So a check that can stop it is noted once it is past its default limit, whatever `review` says.
    """
    say, reasons = study.say, study.spec.assumptions.reasons
    for name in Assumptions.model_fields:
        limit = min(getattr(Review(), name), getattr(study.spec.review, name))
        checks = [it for it in study.rows("review_checks", name=name) if abs(it["value"]) > limit]
        checks.sort(key=lambda check: -abs(check["value"]))
        values = say.listed(valued(study, check) for check in checks) if checks else ""
        fact = ": ".join(filter(None, (title_of(study, name), values))) + "."
        if name in reasons:
            yield " ".join([fact, say("The author's assumption: {reason}", reason=reasons[name])])
        elif checks and name != "stated_without_grade":  # the note on the estimates has that one
            yield fact


def reserves(study: Study, name: str) -> Iterator[str]:
    say, statement = study.say, study.spec.statements[name]
    if statement.excluding:
        shell = shell_in_words(study, statement.excluding)
        yield say("Blocks inside {shell} are left out.", shell=shell)
    if statement.reserves:
        yield {
            "none": say("No Mineral Reserves are declared."),
            "included": say("The figures include the Mineral Reserves."),
            "excluded": say("The figures are exclusive of Mineral Reserves."),
        }[statement.reserves]


def overlaps(study: Study, name: str) -> Iterator[str]:
    """Readers add statements together."""
    own = terms_of(study.spec, name).stated_share
    tonnes = DILUTED_SIZES["tonnes"] if study.spec.statements[name].diluted else "tonnes"
    for other in (other for other in study.spec.statements if other != name):
        (found,) = study.query(
            f"SELECT sum({tonnes} * least({own}, {terms_of(study.spec, other).stated_share}))"
            f" / sum({tonnes} * {own}) AS share FROM blocks"
        )
        if found["share"]:
            yield study.say(
                "Up to {share}% of these tonnes also count in {other}: do not add the two.",
                share=study.say.percent(found["share"]),
                other=words(other),
            )


def raised_categories(study: Study, name: str) -> Iterator[str]:
    for note in raised_notes(study, study.spec.statements[name].categorization):
        yield note.text


def estimates(study: Study, name: str) -> Iterator[str]:
    say, names, spec = study.say, study.names, study.spec
    assert spec.block_model
    estimated = {key: it.column for key, it in terms_of(spec, name).grades.items() if it.variable}
    behind = estimates_behind(spec, spec.statements[name].grades.values())
    yield say(
        "Estimates are of {estimators}, in blocks of {size}.",
        estimators=names.estimators(behind),
        size=names.lengths(filter(None, (*spec.block_model.size, spec.block_model.thickness))),
    )
    for grade, estimator in estimated.items():
        if spec.estimates[estimator].method == "imported":
            yield say(
                "{grade} was not estimated in this study: it is the {origin}.",
                grade=names.variable(grade),
                origin=estimate_origin(study, estimator),
            )
    gaps = "FROM findings WHERE kind = 'grade_missing_in_statement' AND (details->>'statement') = ?"
    for finding in study.query(gaps, name):
        yield finding_message(study, finding)


def economics_of(study: Study, name: str) -> list[str]:
    """Those that a statement's grades, cut-off or pit rest on."""
    spec, terms = study.spec, terms_of(study.spec, name)
    cutoff, shell = spec.statements[name].cutoff, spec.shells.get(terms.inside or "")
    used = [
        *(grade.economics for grade in terms.grades.values()),
        cutoff.break_even.economics if cutoff and cutoff.break_even else None,
        shell.optimal_pit.economics if shell and shell.optimal_pit else None,
    ]
    return list(dict.fromkeys(filter(None, used)))
