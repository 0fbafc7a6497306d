"""Blanks: whether barren samples come back barren."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.geostat.sampling.quality import exceeds
from studyengine.spec.sections.samples.quality import Blanks
from studyengine.steps.quality.series import Series
from studyengine.steps.tables import rows_table, table_of

_DETECTION_LIMITS = 5  # make a blank's limit, where the spec gives none


class _Summary(NamedTuple):
    name: str
    variable: str
    blanks: int
    judged: int
    below_detection: int
    failed: int
    blank_limit: float
    highest: float | None


def assess_blanks(series: Series, blanks: Blanks, detection: float) -> dict[str, pa.Table]:
    limit = blanks.limits.get(series.variable, _DETECTION_LIMITS * detection)
    if np.isnan(limit):
        raise StudyError(
            Fault(
                f"nothing tells how much {series.variable} a blank may hold",
                f"Give limits.{series.variable} here, "
                f"or quality_control.detection_limits.{series.variable}.",
                path=("quality_control", "blanks", series.name),
            )
        )
    values, below = series.assays.values, ~np.isnan(series.assays.below)
    above = series.assays.above
    preceding = series.partners.values if series.partners else np.full(len(values), np.nan)
    # Whatever stands in for <0.01, the blank is known to hold less than 0.01, and no more is known.
    coarse = exceeds(series.assays.below, limit)
    missing = np.isnan(values) & ~below & ~above
    failed = ~below & (exceeds(values, limit) | above)
    follows_ore = preceding > values
    for where, wording, about in (
        (
            failed & ~above & ~follows_ore,
            "The blank has {value:g} of {variable}, over the limit of {limit:g}.",
            {},
        ),
        (
            failed & ~above & follows_ore,
            "The blank has {value:g} of {variable}, over the limit of {limit:g}. "
            "The sample before it has {preceding:g}.",
            {"preceding": preceding},
        ),
    ):
        series.flag(
            where, "warning", "failed_blank", wording, False, value=values, limit=limit, **about
        )
    wording = "The blank has more {variable} than the method can measure."
    series.flag(above, "warning", "failed_blank", wording)
    wording = "{count:# blank has|# blanks have} no result of {variable}."
    series.flag(missing, "note", "controls_without_result", wording, together=True)
    wording = "The detection limit of {variable} is too high to judge {count:# blank|# blanks}."
    series.flag(coarse, "warning", "blanks_not_judged", wording, together=True)

    detected = values[~below & ~np.isnan(values)]
    summary = _Summary(
        series.name,
        series.variable,
        blanks=len(values),
        judged=int((~missing & ~coarse).sum()),
        below_detection=int((below & ~coarse).sum()),
        failed=int(failed.sum()),
        blank_limit=limit,
        highest=detected.max() if len(detected) else None,
    )
    status = np.select(
        [missing, coarse, failed], ["missing", "detection_too_high", "failed"], "passed"
    )
    results = series.identity() | {
        "value": values,
        "below_detection": below,
        "preceding_value": preceding,
        "status": pa.array(status, pa.string()),
    }
    return {"blank_results": table_of(results), "blank_summaries": rows_table(_Summary, [summary])}
