"""Duplicates: how closely a second assay repeats the first."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.sampling.quality import amprd, average_cv, exceeds
from studyengine.steps.quality.series import Series
from studyengine.steps.tables import rows_table, table_of


class _Summary(NamedTuple):
    name: str
    variable: str
    pairs: int
    missing: int
    set_apart: int
    judged: int
    failed: int
    amprd_limit: float
    threshold: float | None
    mean_original: float | None = None
    mean_duplicate: float | None = None
    amprd_p90: float | None = None
    average_cv: float | None = None


def assess_duplicates(
    series: Series, limit: float, detection: float, multiple: float
) -> dict[str, pa.Table]:
    first, second = series.partners, series.assays
    assert first
    original, duplicate = first.values, second.values
    differences, mean = amprd(original, duplicate), (original + duplicate) / 2
    # An older method's cell may carry a higher limit than the study's.
    thresholds = multiple * np.fmax(detection, np.fmax(first.below, second.below))
    missing = np.isnan(mean)
    near = (mean <= 0) | (mean < thresholds * (1 - 1e-9))
    above = ~missing & (first.above | second.above)
    judged = ~(missing | near | above)
    failed = judged & exceeds(differences, limit)
    status = np.select(
        [missing, near, above, failed],
        ["missing", "near_detection", "above_limit", "failed"],
        "passed",
    )
    # Some pairs are expected to fail, so each is a note, and one warning counts them.
    series.flag(
        failed,
        "warning",
        "duplicates_over_limit",
        "The AMPRD of {variable} is over {limit:g}% in {count:# pair|# pairs} of {judged:,}.",
        together=True,
        judged=int(judged.sum()),
        limit=100 * limit,
    )
    series.flag(
        failed,
        "note",
        "failed_duplicate",
        "The duplicate has {duplicate:g} of {variable}, and its original {original:g}: "
        "an AMPRD of {amprd:.1f}%, over the limit of {limit:g}%.",
        original=original,
        duplicate=duplicate,
        amprd=100 * differences,
        limit=100 * limit,
    )
    wording = "{count:# pair|# pairs} of {variable} lacked a result, and went unjudged."
    series.flag(missing, "note", "controls_without_result", wording, together=True)
    wording = "{count:# pair|# pairs} of {variable} lay near a detection limit, and went unjudged."
    series.flag(near | above, "note", "pairs_set_apart", wording, together=True)

    summary = _Summary(
        series.name,
        series.variable,
        pairs=len(mean),
        missing=int(missing.sum()),
        set_apart=int((near | above).sum()),
        judged=int(judged.sum()),
        failed=int(failed.sum()),
        amprd_limit=limit,
        threshold=multiple * detection,
    )
    if judged.any():
        summary = summary._replace(
            mean_original=original[judged].mean(),
            mean_duplicate=duplicate[judged].mean(),
            # Not interpolated, so that it is within the limit exactly when 90% of the pairs are.
            amprd_p90=float(np.quantile(differences[judged], 0.9, method="inverted_cdf")),
            average_cv=average_cv(differences[judged]),
        )
    pairs = series.identity() | {
        "original_file": first.rows.source.table.file,
        "original_row": first.rows.lines.astype(np.int64),
        "original": original,
        "duplicate": duplicate,
        "amprd": differences,
        "status": pa.array(status, pa.string()),
    }
    return {
        "duplicate_pairs": table_of(pairs),
        "duplicate_summaries": rows_table(_Summary, [summary]),
    }
