"""Whether the files agree with the spec, and with each other, on units and on spelling."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import listed
from studyengine.findings import Finding
from studyengine.formats.tables.grid import as_mask
from studyengine.formats.tables.unit_names import grade_unit_in, length_unit_in, plain
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.source import Source
from studyengine.units import mass_fraction

SCALES_APART = 30  # an ounce is 31 grams, and a percent 10,000 ppm
_SPELLINGS_LISTED = 50


def grade_unit_findings(name: str, variable: Variable, source: Source) -> Iterator[Finding]:
    if not (fraction := mass_fraction(variable.unit)):
        return
    table = source.table
    for label in table.labels(str(variable.column)):
        stated = grade_unit_in(label)
        # Files write oz/t for either ton.
        is_ounces = stated == "oz/t" and fraction == mass_fraction("oz/st")
        if stated and mass_fraction(stated) != fraction and not is_ounces:
            yield Finding(
                "warning",
                "unit_differs_from_the_file",
                "{variable} is taken to be in {unit}, as the spec says, but the file says {stated} "
                "for the column '{column}'. Nothing was converted.",
                {"variable": name, "unit": str(variable.unit), "stated": stated}
                | {"column": str(variable.column)},
                table.file,
                table.header_row,
            )
            return


def length_unit_findings(sources: Sequence[Source], unit: str | None) -> Iterator[Finding]:
    """Against the study's unit or, if it has none, the one that most columns name."""
    stated = [
        (source, column, said)
        for source in sources
        for column in source.length_columns
        for said in dict.fromkeys(map(length_unit_in, source.table.labels(column)))
        if said
    ]
    if not stated:
        return
    usual = unit or Counter(said for *_, said in stated).most_common(1)[0][0]
    wording = (
        "The file says {stated} for {columns}, but the study is in {unit}. Nothing was converted."
        if unit
        else "The file says {stated} for {columns}, but other columns are in {unit}. Nothing was "
        "converted."
    )
    for source in sources:
        if odd := {column: said for it, column, said in stated if it is source and said != usual}:
            about = {"stated": next(iter(odd.values())), "unit": usual}
            about["columns"] = listed(f"'{column}'" for column in odd)
            place = source.table.file, source.table.header_row
            yield Finding("warning", "unit_differs_from_the_file", wording, about, *place)


def typical(values: Floats) -> float:
    """The median of the positive values, or NaN."""
    positive = values[values > 0]
    return float(np.median(positive)) if len(positive) else np.nan


def check_pooled(name: str, variable: Variable, values: Mapping[Source, pa.Array]) -> None:
    if len(values) < 2:
        return
    if variable.type == "category":
        known: set[str] = set()
        for source, codes in values.items():
            flag_spellings(name, source, codes, known)
            known.update(codes.filter(source.kept).drop_null().unique().to_pylist())
        return
    kept = {it: own.to_numpy(zero_copy_only=False)[it.kept] for it, own in values.items()}
    medians = {source: median for source, own in kept.items() if (median := typical(own)) > 0}
    if not medians:
        return
    poorest = min(medians, key=medians.__getitem__)
    least, file = medians[poorest], poorest.table.file
    # Another unit moves the high values too. Wall rock beside channels of vein does not.
    highs = {source: np.quantile(kept[source][kept[source] > 0], 0.9) for source in medians}
    for source, median in medians.items():
        if median >= SCALES_APART * least and highs[source] >= SCALES_APART / 2 * highs[poorest]:
            source.log.findings.append(
                Finding(
                    "warning",
                    "pooled_tables_differ",
                    "The median of {variable} is {median:,g} here and {other:,g} in {table}, with "
                    "which it is pooled. Are both in one unit?",
                    {"variable": name, "median": median, "other": least, "table": file},
                    source.table.file,
                )
            )


def flag_spellings(
    name: str, source: Source, codes: pa.Array, elsewhere: set[str] | None = None
) -> None:
    """Codes that only case or accents part from a commoner one, or from one `elsewhere`."""
    counts = pc.value_counts(codes.filter(source.kept).drop_null()).to_pylist()
    own = [entry["values"] for entry in sorted(counts, key=lambda entry: -entry["counts"])]
    usual = {plain(code): code for code in (own[::-1] if elsewhere is None else sorted(elsewhere))}
    odd = [c for c in own if usual.get(plain(c), c) != c and c not in (elsewhere or ())]
    for code in odd[:_SPELLINGS_LISTED]:
        source.flag(
            as_mask(pc.equal(codes, code)),
            "warning",
            "codes_spelt_differently",
            "{variable} is '{code}' in {count:# row|# rows} and '{usual}' in others. They differ "
            "only by case or accents, but count as two codes.",
            per="table",
            variable=name,
            code=code,
            usual=usual[plain(code)],
        )
