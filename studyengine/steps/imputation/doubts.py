"""What is doubtful about the real duplicates of an imputation."""

from collections.abc import Iterator, Mapping

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers
from studyengine.geostat.imputation.duplicates import Assayed
from studyengine.geostat.imputation.inequalities import Inequality
from studyengine.spec.sections.samples.data import DRILLHOLES
from studyengine.steps.derived.values import matrix

_FEW = 100  # pairs, for each assay of the imputation
_BEYOND = 0.05  # of the samples, over what chance leaves outside the range of the pairs


def source_doubts(
    name: str, table: pa.Table, rows: Integers, variables: list[str], is_composited: bool
) -> Iterator[Finding]:
    sources = table["source"].take(rows).unique().to_pylist()
    is_left = np.asarray(~np.isnan(matrix(table, variables)).all(axis=1))
    is_left[rows] = False
    if count := int(is_left.sum()):
        wording = (
            "{imputation} leaves {count:# sample|# samples} of {sources} as assayed, without any "
            "error. It imputes the sources that it names, or else those that have duplicates."
        )
        left = ", ".join(table["source"].filter(is_left).unique().to_pylist())
        values = {"imputation": name, "sources": left}
        yield Finding("note", "samples_not_imputed", wording, values, count=count)
    if len(sources) > 1:
        wording = "{imputation} takes the assay error to be the same in {sources}."
        values = {"imputation": name, "sources": ", ".join(sources)}
        yield Finding("note", "pooled_assay_errors", wording, values)
    if is_composited and DRILLHOLES in sources:
        wording = (
            "{imputation} pairs composites. Where only a part of a composite has duplicates, the "
            "two cover different core, and the error is overstated."
        )
        yield Finding("warning", "composited_duplicates", wording, {"imputation": name})


def pair_doubts(name: str, variables: list[str], data: Assayed) -> Iterator[Finding]:
    for index, variable in enumerate(variables):
        about = {"imputation": name, "variable": variable}
        originals, duplicates = data.originals[:, index], data.duplicates[:, index]
        paired = originals[~np.isnan(duplicates - originals)]
        if index not in data.noisy:
            wording = (
                "Every duplicate of {variable} equals its original, so {imputation} gives it no "
                "error. Check that the column is not a copy."
            )
            yield Finding("warning", "identical_duplicates", wording, about, count=len(paired))
        elif len(paired) < _FEW * len(variables):
            wording = (
                "{imputation} takes the error of {variable} from only {count:# pair|# pairs}, and "
                "treats it as certain. Its intervals may be too narrow, and its changes of domain "
                "too many."
            )
            yield Finding("warning", "few_duplicates", wording, about, count=len(paired))
        beyond = int(np.sum((originals < paired.min()) | (originals > paired.max())))
        if (share := beyond / np.sum(~np.isnan(originals))) > _BEYOND + 5 / len(paired):
            wording = (
                "The pairs of {variable} run from {lowest:g} to {highest:g}, and {share:.0%} of "
                "the samples lie outside that. {imputation} gives them the relative error of the "
                "nearest grades that have pairs."
            )
            ends = {"lowest": paired.min(), "highest": paired.max(), "share": share}
            yield Finding(
                "warning", "grades_without_duplicates", wording, {**about, **ends}, count=beyond
            )
        if count := int(np.sum(np.isnan(originals) & ~np.isnan(duplicates))):
            wording = (
                "{imputation} keeps {count:# duplicate|# duplicates} of {variable} whose original "
                "is missing."
            )
            yield Finding("note", "duplicates_without_originals", wording, about, count=count)


def inequality_doubts(
    name: str, inequalities: Mapping[str, Inequality], data: Assayed, holes: pa.Array
) -> Iterator[Finding]:
    for key, inequality in inequalities.items():
        if (is_broken := inequality.is_broken(data.duplicates)).any():
            wording = (
                "The real duplicates of {count:# sample|# samples} break the inequality "
                "{inequality}. {imputation} keeps them as they were assayed."
            )
            values, hole = {"imputation": name, "inequality": key}, holes[is_broken.argmax()]
            yield Finding(
                "warning",
                "inconsistent_duplicates",
                wording,
                values,
                hole=hole.as_py(),
                count=int(is_broken.sum()),
            )
