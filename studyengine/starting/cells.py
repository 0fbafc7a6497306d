"""What the cells of a number column say about its codes, detection limits and unit."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from studyengine.faults import listed
from studyengine.formats.tables import Numbers
from studyengine.formats.tables.grid import UNCOMPUTED
from studyengine.formats.tables.numbers import means_below_detection
from studyengine.formats.tables.unit_names import words
from studyengine.geostat.arrays import Floats
from studyengine.spec.yaml_writing import flow
from studyengine.steps.data.missing_codes import usual_codes
from studyengine.units import ROCK_DENSITIES, converter, likely_density_unit, mass_fraction
from studyengine.wording import counted

_CODES = (-9, -99, -999, -9999, -99999, -999999, -9.99, -99.9, -99.99, -999.9, -999.99, -999.25)
_HIGH_CODES = (999, 9999, 99999, 999999)
_SLIPS = 0.01  # of a column: so few values over 100 do not make it ppm
_MOST_TEXTS = 12  # more are not codes, but a column that needs cleaning


def cell_rules(
    columns: Sequence[Numbers], cells: Sequence[pa.Array], kind: str
) -> tuple[dict[str, Any] | None, list[str], Floats]:
    """The keys that settle the cells (None if none can), their notes, and the real values."""
    values = np.concatenate([numbers.values for numbers in columns])
    below = np.concatenate([numbers.below for numbers in columns])
    above = np.concatenate([numbers.above for numbers in columns])
    texts: Counter[str] = Counter()
    for numbers, text in zip(columns, cells, strict=True):
        texts.update(text.filter(numbers.unreadable).to_pylist())
    codes = _numeric_codes(values[~below & ~above & ~np.isnan(values)], kind)
    real = values[~np.isnan(values) & ~(np.isin(values, list(codes)) & ~below & ~above)]
    if UNCOMPUTED in texts:
        return (
            None,
            ["LEFT OUT until its formulas are computed: open the workbook and save it."],
            real,
        )
    if len(texts) > _MOST_TEXTS:
        shown = listed(map(flow, texts), 4)
        return None, [f"LEFT OUT until its cells that are no numbers are corrected: {shown}."], real

    rules: dict[str, Any] = {}
    notes = []
    # ND is as often "no data" as "not detected".
    low = [
        text
        for text in texts
        if kind == "grade" and means_below_detection(text) and words(text) != ["nd"]
    ]
    missing: dict[str | float, int] = {text: texts[text] for text in texts if text not in low}
    missing |= codes.items()
    if missing:
        rules["missing"] = list(missing)
        shown = ", ".join(f"{flow(code)} ({counted(n, 'cell')})" for code, n in missing.items())
        notes.append(f"GUESS: no value is meant by {shown}.")
    if low:
        limit = float(real[real > 0].min()) if (real > 0).any() else 0.01
        rules |= {"below_detection_codes": dict.fromkeys(low, limit), "below_detection": "half"}
        notes.append(
            f"GUESS: {listed(map(flow, low))} means below a detection limit of {limit:g}, the "
            "least value. Give the laboratory's limit."
        )
    if unsure := [text for text in texts if text not in low and means_below_detection(text)]:
        notes.append(
            f"CHECK: if {listed(map(flow, unsure))} means below detection, leaving it out raises "
            "the mean. Move it to below_detection_codes."
        )
    if below.any():
        rules["below_detection"] = "half"
        notes.append(f"GUESS: half the limit for {counted(int(below.sum()), 'cell')} with <.")
    if above.any():
        rules["above_detection"] = "limit"
        notes.append(f"GUESS: the limit itself for {counted(int(above.sum()), 'cell')} with >.")
    if kind != "other" and (count := int((real < 0).sum())):
        negatives = f"{counted(count, 'negative value')}, down to {real.min():g}"
        if kind == "grade":
            rules |= {"negative": "below_detection", "below_detection": "half"}
            notes.append(f"GUESS: below detection, and so half the limit, for {negatives}.")
        else:
            rules["negative"] = "missing"
            notes.append(f"GUESS: no value is meant by {negatives}.")
        real = real[real >= 0]
    return rules, notes, real


def suspect_rules(rules: dict[str, Any], real: Floats, unit: str) -> list[str] | None:
    """Lists the few values that would stop the run, and gives the notes. None if they are many."""
    impossible = real * (mass_fraction(unit) or 0) > 1 + 1e-6
    if to_tonnes := converter(unit, "t/m3"):
        densities = to_tonnes(np.maximum(real, 1e-9))
        impossible = (densities < ROCK_DENSITIES[0]) | (densities > ROCK_DENSITIES[1])
    doubtful = usual_codes(real, may_be_negative=True).doubtful & ~impossible
    notes = []
    for key, cells, note in (
        ("missing", impossible, "cannot be in this unit, and is left out. Correct the table."),
        ("genuine", doubtful, "is taken for a value. If it is a code, move it to missing."),
    ):
        levels = [flow(level) for level in np.unique(real[cells]).tolist()]
        if len(levels) > _MOST_TEXTS or (key == "missing" and 2 * cells.sum() > len(real)):
            return None
        if levels:
            rules[key] = [*rules.get(key, []), *levels]
            notes.append(f"CHECK: {listed(levels)} {note}")
    return notes


def _numeric_codes(values: Floats, kind: str) -> dict[float, int]:
    levels, counts = np.unique(values, return_counts=True)
    coded = abs(levels) >= 1e20
    # Among other negatives of its size, as in a coordinate or a residual, -9 is a value.
    usual = np.isin(levels, _CODES)
    if kind != "other" or not (levels[~usual & ~coded] < 0).any():
        coded |= usual
    ordinary = values[(values > 0) & (values < 1e20) & ~np.isin(values, _HIGH_CODES)]
    if len(ordinary):
        coded |= np.isin(levels, _HIGH_CODES) & (levels > 10 * ordinary.max())
        if kind == "grade":  # no detection limit is above a quarter of the assays
            coded |= (levels <= -1) & (-levels > np.quantile(ordinary, 0.25)) & (levels % 1 == 0)
    if kind == "density":
        coded |= levels == 0
    return dict(zip(levels[coded].tolist(), counts[coded].tolist(), strict=True))


def guessed_unit(family: str, values: Floats, has_fractions: bool) -> tuple[str, str]:
    """The usual unit for such a column with such values, and the note that marks it."""
    middle, most = (float(np.median(values)), float(values.max())) if len(values) else (0.0, 0.0)
    evidence = f"The header gives none; the median is {middle:.5g} and the highest {most:.5g}."
    if family == "other":
        return "", f"GUESS: unit, a pure number. {evidence}"
    is_over_100 = middle > 100 or np.sum(values > 100) > max(1, _SLIPS * len(values))
    if family == "density":
        is_rock = ROCK_DENSITIES[0] <= middle <= ROCK_DENSITIES[1]
        unit = "t/m3" if is_rock else (likely_density_unit(middle) or ("t/m3",))[0]
    elif family == "precious":
        unit = "g/t"
    elif has_fractions and most <= 1:
        unit = "fraction"
    elif is_over_100 or family == "trace" or (family == "base" and middle > 8):
        unit = "ppm"
    else:
        unit = "%"
    return unit, f"GUESS: unit {unit}. {evidence}"
