"""Reference materials: whether the laboratory is accurate, and stays so."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.sampling.quality import FEWEST_FOR_OWN_LIMITS, out_of_control
from studyengine.spec.sections.samples.quality import Certified, ReferenceMaterials
from studyengine.steps.quality.series import Series
from studyengine.steps.tables import rows_table, table_of


class _Summary(NamedTuple):
    name: str
    variable: str
    material: str
    results: int
    mean: float
    std: float
    certified: float
    bias: float
    limits_from: str | None
    centre: float
    spread: float
    failed: int | None = None


def assess_references(series: Series, references: ReferenceMaterials) -> dict[str, pa.Table]:
    values = series.assays.values
    written = series.assays.rows.text(series.layout.material or series.layout.type).to_pylist()
    # One material, in whatever letter case, is spelt as its certificate or its first row has it.
    spelt = {name.lower(): name for name in [*reversed(written), *references.certified]}
    materials = np.array([spelt[name.lower()] for name in written], dtype=np.str_)
    known = ~np.isnan(values) & ~series.assays.above
    deviations, failed = np.full(len(values), np.nan), np.zeros(len(values), dtype=np.bool_)
    summaries = []
    for material in dict.fromkeys([*references.certified, *materials.tolist()]):
        own = known & (materials == material)
        certified = references.certified.get(material, {}).get(series.variable)
        if not own.any():
            if certified:
                _say_unused(series, material)
            continue
        summary = _summary(series, material, values[own], certified)
        if certified is None:
            series.flag(
                own,
                "warning" if references.certified else "note",
                "no_certified_value",
                "{material} has no certified value of {variable}: its {count:# result|# results} "
                "can show precision only, and not accuracy.",
                together=True,
                material=material,
            )
        if summary.limits_from:
            deviations[own] = (values[own] - summary.centre) / summary.spread
            failed |= (failures := _failures(series, summary, own, deviations))
            summary = summary._replace(failed=int(failures.sum()))
        summaries.append(summary)
    wording = "{count:# reference sample has|# reference samples have} no result of {variable}."
    series.flag(~known, "note", "controls_without_result", wording, together=True)
    status = np.select(
        [np.isnan(values), ~known, np.isnan(deviations), failed],
        ["missing", "above_limit", "no_limits", "failed"],
        "passed",
    )
    results = series.identity() | {
        "material": pa.array(materials, pa.string()),
        "value": values,
        "deviations": deviations,
        "status": pa.array(status, pa.string()),
    }
    return {
        "reference_results": table_of(results),
        "reference_summaries": rows_table(_Summary, summaries),
    }


def _summary(series: Series, material: str, own: Floats, certified: Certified | None) -> _Summary:
    mean, std = float(own.mean()), float(own.std(ddof=1)) if len(own) > 1 else np.nan
    expected = certified.value if certified else np.nan
    limits: tuple[str | None, float, float] = None, np.nan, np.nan
    if certified and certified.standard_deviation:
        limits = "certificate", certified.value, certified.standard_deviation
    elif len(own) >= FEWEST_FOR_OWN_LIMITS and np.ptp(own) > 0:
        limits = "results", mean, std
    bias = mean / expected - 1
    return _Summary(
        series.name, series.variable, material, len(own), mean, std, expected, bias, *limits
    )


def _failures(series: Series, summary: _Summary, own: Mask, deviations: Floats) -> Mask:
    alone, repeated = np.zeros_like(own), np.zeros_like(own)
    alone[own], repeated[own] = out_of_control(deviations[own])
    for where, wording in (
        (
            alone,
            "{material} has {value:g} of {variable}, {deviations:+.1f} standard deviations from "
            "{centre:.4g}.",
        ),
        (
            repeated,
            "{material} has {value:g} of {variable}, {deviations:+.1f} standard deviations from "
            "{centre:.4g}, and its previous result was also beyond two on that side.",
        ),
    ):
        series.flag(
            where,
            "warning",
            "failed_reference_material",
            wording,
            material=summary.material,
            value=series.assays.values,
            deviations=deviations,
            centre=summary.centre,
        )
    return alone | repeated


def _say_unused(series: Series, material: str) -> None:
    source = series.assays.rows.source
    wording = "{material} has a certified value of {variable}, but no result. Check its spelling."
    about = {"material": material, "variable": series.variable}
    source.log.findings.append(
        Finding("warning", "unused_certificate", wording, about, source.table.file)
    )
