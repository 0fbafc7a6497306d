"""The cover and the summary: the answer first, then the weak spots."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Facts, Heading, Items, Paragraph, Span
from studyengine.report.exhibits.plans import data_plan, estimate_plan, resource_plan
from studyengine.report.exhibits.review.check_meanings import meaning_of
from studyengine.report.exhibits.review.checks import checks_table, excess, title_of
from studyengine.report.exhibits.review.findings import warning_titles
from studyengine.report.exhibits.statements.facts import FACTS
from studyengine.report.exhibits.statements.notes import notes
from studyengine.report.exhibits.statements.resources import Resources
from studyengine.report.sections import changes, checklist, judgements
from studyengine.report.sections.samples import data, density
from studyengine.report.sections.studies import answers
from studyengine.report.study import Study, group_by

_MOST_CHECKS = 10


def is_grade_control(study: Study) -> bool:
    """Such a study states no resource, so no reporting code asks for a date or a signer."""
    spec = study.spec
    return not spec.statements and any(
        (spec.grade_control, spec.destinations, spec.uncertainty_sources)
    )


def cover(study: Study) -> Facts:
    say, about, record = study.say, study.spec.study, study.run.record
    date, person, missing = about.effective_date, about.competent_person, say("Not given")
    given = {
        say("Effective date"): date and say.date(date),
        say("Reporting code"): study.names.code,
        say("Competent person"): person and person.name,
    }
    labels = ", ".join(study.run.labels)
    signers = {
        it.name: None
        for it in study.review.sign_offs
        if it.fingerprint == study.sign_off_fingerprint
    }
    is_asked = not is_grade_control(study)
    return Facts(
        [
            *((title, str(it or missing)) for title, it in given.items() if it or is_asked),
            *(
                [(say("Signed off by"), say.listed(signers))]
                if signers and not study.objections
                else []
            ),
            (say("Run"), f"{record.number} · {say.date(record.created)}"),
            *([(say("Label"), labels)] if labels else []),
            (say("Fingerprint"), record.fingerprint[:12]),
        ]
    )


def section(study: Study) -> Iterator[Block]:
    say = study.say
    yield Heading(say("Summary"), 1)
    yield Paragraph.of(*data.overview(study), *_scope(study))
    if headline := next(iter(study.spec.statements), None):
        yield Resources(study, headline).headline()
    yield from answers.items(study)
    if headline:
        yield from resource_plan(study, headline)
    elif figures := answers.figures(study):
        yield from figures
    elif study.spec.block_model and study.spec.estimates:
        yield from estimate_plan(study, study.principal_estimators[0])
    else:
        yield from data_plan(study)
    yield from judgements.text(study, "summary")
    if headline:
        yield Heading(say("Basis of the estimate"))
        yield Facts([(title, " ".join(it)) for title, it in _basis(study, headline) if it])
    yield Heading(say("Review"))
    yield from _review(study)
    yield Heading(say("Open items"))
    if items := [[Paragraph.of(item)] for item in _open_items(study)]:
        yield Items(items)


def _basis(study: Study, statement: str) -> Iterator[tuple[str, list[str]]]:
    """Less what the statement's own notes have said."""
    say, noted = study.say, " ".join(notes(study, statement, {}))
    for title, facts in (
        (say("Data"), ("database",)),
        (say("Geometry"), ("domains", "dimensions")),
        (say("Estimation"), ("preparation", "estimates")),
        (say("Categorization"), ("categorization", "extrapolation")),
    ):
        sentences = [it for fact in facts for it in FACTS[fact](study, statement)]
        if "estimates" in facts:
            sentences += density.basis(study)
        yield title, [sentence for sentence in sentences if sentence not in noted]


def _scope(study: Study) -> Iterator[str]:
    say = study.say
    if study.spec.block_model and study.spec.estimates:
        yield say(
            "It estimates {estimators}, in a model of {blocks} blocks.",
            estimators=study.names.estimators(study.principal_estimators),
            blocks=study.block_count,
        )
    if not study.spec.statements:
        yield say("No Mineral Resource is stated.")


def _review(study: Study) -> Iterator[Block]:
    say, checks = study.say, study.rows("review_checks")
    failed = [check for check in checks if not check["passed"]]
    sentences = []
    if failed:
        sentences.append(
            say(
                "Attention is needed on {failed} of the {all} review checks.",
                failed=len(failed),
                all=len(checks),
            )
        )
        if count := sum(bool(study.review.justification_of(check)) for check in failed):
            sentences.append(
                say("Of those, {count:# has|# have} a written justification.", count=count)
            )
    elif checks:
        sentences.append(
            say("Every review check is within its limit ({all} made).", all=len(checks))
        )
    if warnings := warning_titles(study):
        kinds = say.listed(title.lower() for title in warnings)
        sentences.append(say("Warnings were raised for: {kinds}.", kinds=kinds))
    if sentences:
        yield Paragraph.of(*sentences)
    caption = say("Review checks that need attention")
    if len(failed) > _MOST_CHECKS:
        caption += ". " + say("The worst of each kind are shown.")
        kinds_failed = group_by(sorted(failed, key=excess, reverse=True), "name").values()
        each = max(1, _MOST_CHECKS // len(kinds_failed))
        failed = [check for alike in kinds_failed for check in alike[:each]]
    yield checks_table(study, failed, caption)
    meanings = [
        [Paragraph([Span(f"{title_of(study, name)}. ", bold=True), Span(meaning)])]
        for name in group_by(failed, "name")
        if (meaning := meaning_of(say, name))
    ]
    yield from [Items(meanings)] if meanings else ()


def _open_items(study: Study) -> Iterator[str]:
    say, about = study.say, study.spec.study
    yield from study.objections
    if not is_grade_control(study):
        if not about.competent_person:
            yield say("No competent person is named.")
        if not about.effective_date:
            yield say("No effective date is given.")
    elif not (about.competent_person and about.effective_date):
        yield say("The report is a draft until it names who answers for it, and an effective date.")
    if not about.length_unit:
        yield say("The unit of length is not declared. Volumes take it to be metres.")
    if study.spec.statements and not about.code:
        yield say("No reporting code is named.")
    if any(not (it.shell or it.shape) for it in study.spec.statements.values()):
        yield say("No pit shell or mining shape shows reasonable prospects of extraction.")
    yield from changes.open_items(study)
    if count := sum(bool(answer.wanted) for answer in checklist.answers(study)):
        yield say("The code's checklist has {count:# open item|# open items}.", count=count)
    if missing := judgements.missing(study):
        yield say("The author has yet to write on {topics}.", topics=say.listed(missing))
