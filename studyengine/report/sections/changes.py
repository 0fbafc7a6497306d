"""What changed since the run that `changes` names, as it was stored with this run."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Heading, Note, Paragraph
from studyengine.report.exhibits.changes.lists import change_lists
from studyengine.report.exhibits.changes.tonnes import block_means, statement_blocks
from studyengine.report.exhibits.changes.waterfall import Waterfall
from studyengine.report.names import words
from studyengine.report.study import Study
from studyengine.spec.sections.resources.grades import grades_of
from studyengine.store.comparisons import Comparison, recorded_for


def section(study: Study) -> Iterator[Block]:
    say, names, found = study.say, study.names, _comparison(study)
    yield Heading(say("Changes"), 1)
    yield from (Note(say("Open item."), it, attention=True) for it in open_items(study))
    if found is None:
        return
    yield Paragraph.of(_basis(study, found))
    yield Heading(say("Effect on the estimate"))
    for change in found.statements:
        yield from statement_blocks(say, change, names.variable)
    grades = grades_of(study.spec)
    yield block_means(
        say, found.block_means, lambda it: names.estimator(it) if it in grades else words(it)
    )
    if found.attribution:
        waterfall = Waterfall(say, found, names.variable)
        yield Heading(say("Effect of each change"))
        yield waterfall.table()
        yield from waterfall.figures()
    yield Heading(say("What changed"))
    yield from change_lists(say, found)


def open_items(study: Study) -> Iterator[str]:
    say, asked, recorded = study.say, study.spec.changes, recorded_for(study.run)
    if asked and not (recorded and recorded.comparison):
        yield say(
            "The changes since run {run} are not shown: it was not available to compare with.",
            run=asked.since,
        )
    elif recorded and recorded.problem:
        yield say("The changes could not be applied one at a time, so no effect is attributed.")


def checklist_answer(study: Study) -> Iterator[str]:
    if found := _comparison(study):
        yield _basis(study, found)
        yield study.say("See the chapter Changes.")


def _comparison(study: Study) -> Comparison | None:
    recorded = recorded_for(study.run)
    return recorded.comparison if recorded else None


def _basis(study: Study, found: Comparison) -> str:
    assert study.spec.changes
    asked = study.spec.changes
    return study.say(
        "This run is compared with run {run} (fingerprint {fingerprint}).",
        run=f"{asked.since}, {asked.results}" if asked.results else asked.since,
        fingerprint=found.before.fingerprint[:12],
    )
