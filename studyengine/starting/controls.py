"""Control samples that stand among the assays, and the exclusions that leave them out."""

from collections.abc import Iterator, Sequence

from studyengine.faults import listed
from studyengine.formats.tables.unit_names import words
from studyengine.spec.yaml_writing import flow
from studyengine.starting.inventory import Table
from studyengine.starting.lines import Entry
from studyengine.starting.vocabulary import mentions, terms

_MOST_TYPES = 30


def control_exclusions(tables: Sequence[Table]) -> Iterator[Entry]:
    """Also marks each table's `sample_type`, which is then no variable."""
    for table in tables:
        for header in table.headers:
            if header not in table.columns.values() and (codes := _control_codes(table, header)):
                table.sample_type = header
                keys = {"table": table.name, "column": header, "codes": codes}
                note = (
                    f"GUESS: {listed(map(flow, codes))} mark control samples, which are no part of "
                    "the estimate. quality_control can judge them."
                )
                yield Entry(
                    f"controls_in_{table.name}", keys | {"reason": "Control samples."}, [note]
                )
                break


def _control_codes(table: Table, header: str) -> list[str]:
    """BLK may be a colour, so the header or the other codes must speak of samples."""
    cells = table.cells.text(header)
    if len(cells.unique()) > _MOST_TYPES:
        return []
    codes = table.codes(header)
    known = terms("controls")["codes"]
    controls = {c for c in codes if any(word.rstrip("0123456789") in known for word in words(c))}
    others = codes - controls
    is_named = mentions(header, "controls", "columns") and len(others) <= 3
    is_type = is_named or any(mentions(code, "controls", "routine") for code in others)
    return sorted(controls) if is_type and (others or cells.null_count) else []
