"""The reporting code's checklist, for the headline statement."""

from collections.abc import Iterator
from typing import NamedTuple

from studyengine.report.codes import code_of
from studyengine.report.document.model import Block, Column, Heading, Paragraph, Row, Table
from studyengine.report.exhibits.statements.facts import FACTS
from studyengine.report.sections import changes, judgements
from studyengine.report.study import Study


class Answer(NamedTuple):
    item: str
    known: list[str]
    wanted: list[str]


def answers(study: Study) -> Iterator[Answer]:
    say, topics = study.say, judgements.topics(study)
    lacking = {
        "competent_person": say("a competent person"),
        "registration": say("their registration"),
        "effective_date": say("an effective date"),
        "prices": say("prices and recoveries"),
        "prospects": say("a pit shell or a mining shape"),
        "reserves": say("whether reserves are included"),
    }
    for statement in [*study.spec.statements][:1]:
        for item in code_of(study.spec).checklist:
            known, wanted = [], []
            for fact in item.facts:
                known += (found := [*FACTS[fact](study, statement)])
                if not found:
                    wanted.append(lacking.get(fact, say("a Mineral Resource")))
            if "changes" in item.texts and study.spec.changes:
                known += (found := [*changes.checklist_answer(study)])
                if not found:
                    wanted.append(say("a comparison with the earlier run"))
            for topic in item.texts:
                if judgements.text(study, topic):
                    known.append(say("See the author's assessment: {topic}.", topic=topics[topic]))
                else:
                    wanted.append(say("the author's text"))
            yield Answer(say.stored(item.item), known, list(dict.fromkeys(wanted)))


def section(study: Study) -> Iterator[Block]:
    say, rows = study.say, []
    for item, known, wanted in answers(study):
        status = say("Open: {wanted}", wanted=say.listed(wanted)) if wanted else say("Answered")
        rows.append(Row([item, " ".join(known) or "–", status], "attention" if wanted else "plain"))
    if not rows:
        return
    yield Heading(say("Code checklist"), 1)
    yield Paragraph.of(
        say(
            "This checklist is an aid, drawn from summaries of the code and not from its text. "
            "The competent person answers for compliance."
        )
    )
    columns = [Column(it, holds="text") for it in (say("Item"), say("Answer"), say("Status"))]
    yield Table(say("Checklist for {code}", code=study.names.code), columns, rows)
