"""The author's judgements, stored so that the report needs no other file."""

from typing import NamedTuple

from studyengine.formats.input_file import InputFile
from studyengine.spec.yaml_document import decode_text
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import rows_table


class _Text(NamedTuple):
    topic: str
    markdown: str


class StoreTexts(Step):
    texts: dict[str, str | InputFile]

    @property
    def title(self) -> str:
        return "author's texts"

    def compute(self, context: Context) -> Result:
        rows = (
            _Text(topic, text if isinstance(text, str) else decode_text(text.content))
            for topic, text in self.texts.items()
        )
        return Result({"texts": rows_table(_Text, (row for row in rows if row.markdown.strip()))})


def plan(plan: Plan) -> None:
    texts: dict[str, str | InputFile] = {
        topic: text if isinstance(text, str) else plan.inputs[text.file]
        for topic, text in plan.spec.texts.items()
    }
    if texts:
        plan.add(StoreTexts(texts))
