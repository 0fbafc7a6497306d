"""The evidence for a choice of domains, and of their boundaries."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Heading, Paragraph
from studyengine.report.exhibits.exploration.codes import by_code
from studyengine.report.exhibits.exploration.components import components
from studyengine.report.exhibits.exploration.contacts import contacts
from studyengine.report.study import Study

_UNASKED = 2  # the categories that are shown, unless the spec lists them


def section(study: Study) -> Iterator[Block]:
    say, settings = study.say, study.spec.exploration
    every = settings.compared(study.spec)
    categories = every[:_UNASKED] if settings.categories is None else every
    yield Heading(say("Evidence for the domains"), 1)
    yield Heading(say("Logged codes"))
    for category in categories:
        yield from by_code(study, category)
    if rest := every[len(categories) :]:
        names = say.listed(map(study.names.variable, rest))
        yield Paragraph.of(
            say("The codes of {names} are compared in the database only.", names=names)
        )
    yield Heading(say("Principal components"))
    yield from components(study)
    yield Heading(say("Contacts"))
    for grouping in (None, *categories):
        yield from contacts(study, grouping)
