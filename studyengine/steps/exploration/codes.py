"""Each variable's statistics by logged code, from the samples: a composite may mix codes."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers
from studyengine.geostat.sampling.statistics import Summary, summary
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.statistics.groups import joined_table, known, length_weights
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import positions_in

_MOST_CODES = 100


class _Code(NamedTuple):
    category: str
    code: str
    variable: str


class CompareCodes(Step):
    samples: AssignDomains
    variables: list[str]
    categories: list[str]

    @property
    def title(self) -> str:
        return "statistics by code"

    def compute(self, context: Context) -> Result:
        samples = context.table(self.samples, "samples")
        lengths, findings = length_weights(samples), []
        rows: list[tuple[_Code, Summary]] = []
        for category in self.categories:
            codes, labels = commonest_first(samples, category)
            if len(codes) > _MOST_CODES:
                wording = "{category} has {count:,} codes. Only the {most} commonest are compared."
                about: dict[str, str | float] = {"category": category, "most": _MOST_CODES}
                findings.append(Finding("note", "many_codes", wording, about, count=len(codes)))
            for label, code in enumerate(codes[:_MOST_CODES]):
                part = samples.select(self.variables).filter(labels == label)
                for name in self.variables:
                    values, weights = known(part, name, lengths[labels == label])
                    if len(values):
                        rows.append((_Code(category, code, name), summary(values, weights)))
        return Result({"code_statistics": joined_table((_Code, Summary), rows)}, findings=findings)


def commonest_first(table: pa.Table, category: str) -> tuple[list[str], Integers]:
    """The codes, and each row's place among them or -1."""
    codes = table[category].unique().drop_null().sort()
    labels = positions_in(table[category], codes)
    counts = np.bincount(labels[labels >= 0], minlength=len(codes))
    codes = codes.take(np.argsort(-counts, kind="stable"))
    return codes.to_pylist(), positions_in(table[category], codes)
