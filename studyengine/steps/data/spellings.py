"""Codes that differ only by case, accents, spacing, hyphens or zeros, which are one code."""

from collections import Counter
from collections.abc import Collection, Mapping

import pyarrow as pa
import pyarrow.compute as pc

from studyengine.formats.tables.grid import as_mask
from studyengine.formats.tables.unit_names import code_key
from studyengine.steps.data.source import Source
from studyengine.steps.evaluation import respelt


def spelt_alike(
    name: str, codes: Mapping[Source, pa.Array], distinct: Collection[str]
) -> dict[Source, pa.Array]:
    """Each code in one spelling: capitals or a plain number if any row has so, or the commonest."""
    counts = Counter[str]()
    for source, written in codes.items():
        found = pc.value_counts(written.filter(source.kept).drop_null())
        counts.update(dict(zip(*(part.to_pylist() for part in found.flatten()), strict=True)))
    ranked = sorted(counts, key=lambda code: (_is_plain(code), counts[code], code))
    usual = {code_key(code): code for code in ranked}
    if len(usual) == len(counts):
        return dict(codes)
    for code in distinct:
        usual.pop(code_key(code), None)
    alike = {source: respelt(written, usual) for source, written in codes.items()}
    for source, written in codes.items():
        source.flag(
            as_mask(pc.not_equal(written, alike[source])),
            "warning",
            "codes_spelt_differently",
            "{variable} has a code in another spelling in {count:# row|# rows}, "
            "such as '{code}', which was read as '{usual}'.",
            per="table",
            variable=name,
            code=written,
            usual=alike[source],
        )
    return alike


def _is_plain(code: str) -> bool:
    return code.isupper() or (code.isdigit() and code == code_key(code))
