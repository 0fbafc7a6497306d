"""The changes by kind. A long list is counted, and only its beginning is shown."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from studyengine.report.document.model import Block, Column, Paragraph, Row, Table
from studyengine.report.language import MISSING, Language
from studyengine.store.comparisons import Change, Comparison, DataChange

_MOST_ROWS, _MOST_PARAMETERS, _MOST_HOLES, _LONGEST = 15, 40, 6, 120


def change_lists(say: Language, found: Comparison) -> Iterator[Block]:
    yield from (Paragraph.of(say.stored(it.wording, it.details)) for it in found.remarks)
    if not (found.data or found.parameters or found.wording or found.software):
        yield Paragraph.of(say("Nothing changed in the data, parameters, wording or software."))
    yield _data_counts(say, found.data)
    yield _edited_values(say, [it for it in found.data if it.action == "edited" and it.column])
    if found.resaved:
        files = say.listed(found.resaved)
        yield Paragraph.of(say("Saved again with the same data: {files}.", files=files))
    yield _changes(say, say("Changes of parameters"), found.parameters, _MOST_PARAMETERS)
    yield _changes(say, say("Changes of wording"), found.wording, _MOST_ROWS)
    yield _changes(say, say("Changes of software"), found.software, _MOST_ROWS)


def _data_counts(say: Language, changes: Sequence[DataChange]) -> Table:
    subjects = {
        "hole": say("Drillholes"),
        "collar": say("Collar values"),
        "survey": say("Survey stations"),
        "interval": say("Intervals"),
        "point": say("Point samples"),
        "rows": say("Rows"),
        "column": say("Columns"),
        "mesh": say("Meshes"),
        "file": say("Files"),
    }
    actions = {
        "added": say("Addition"),
        "removed": say("Removal"),
        "edited": say("Edit"),
        "reordered": say("New order"),
    }
    groups: dict[tuple[str, str, str], list[DataChange]] = {}
    for it in changes:
        groups.setdefault((it.file, it.subject, it.action), []).append(it)
    rows = []
    for (file, subject, action), alike in groups.items():
        count = float(len(alike))
        if subject == "rows":
            count = sum(float(it.old or it.new or 0) for it in alike)
        elif action == "edited" and subject != "collar":  # a row may have several cells edited
            count = len({(it.hole, *it.at) for it in alike})
        names = [*Counter(it.column if subject == "column" else it.hole for it in alike)]
        shown = ", ".join(filter(None, names[:_MOST_HOLES])) + ", …" * (len(names) > _MOST_HOLES)
        rows.append(Row([file, subjects[subject], actions[action], say.fixed(count), shown]))
    columns = [
        *_texts(say("File"), say("Subject"), say("Kind of change")),
        Column(say("Count")),
        *_texts(say("Which")),
    ]
    return Table(say("Changes of data"), columns, rows)


def _edited_values(say: Language, edits: Sequence[DataChange]) -> Table:
    rows = []
    for it in edits[:_MOST_ROWS]:
        at = ("–" if it.subject == "interval" else " / ").join(_cell(say, x) for x in it.at)
        cells = it.hole, at or None, it.column, it.old, it.new
        rows.append(Row([it.file, *(_cell(say, cell) for cell in cells)]))
    columns = [
        *_texts(say("File"), say("Hole"), say("Depth or position"), say("Column")),
        *(Column(say("Before")), Column(say("After"))),
    ]
    return Table(say("Edited values"), columns, rows, _rest(say, len(edits) - _MOST_ROWS))


def _changes(say: Language, caption: str, changes: Sequence[Change], most: int) -> Table:
    rows = []
    for it in changes[:most]:
        path = say("Comment") if it.path == "#" else it.path
        if it.action == "reordered":
            path = say("Order of {key}", key=path)
        rows.append(Row([path, *_excerpts(_written(it.old), _written(it.new))]))
    columns = _texts(say("Subject"), say("Before"), say("After"))
    return Table(caption, columns, rows, _rest(say, len(changes) - most))


def _texts(*titles: str) -> list[Column]:
    return [Column(title, holds="text") for title in titles]


def _rest(say: Language, count: int) -> list[str]:
    if count <= 0:
        return []
    return [say("Not shown: {count} more. 'studyengine diff --json' lists them all.", count=count)]


def _cell(say: Language, value: float | str | None) -> str:
    return value[:_LONGEST] if isinstance(value, str) else say.exact(value)


def _written(value: Any) -> str:
    """As the spec would have it."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_written(it)}" for key, it in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return MISSING if value is None else " ".join(str(value).split())


def _excerpts(old: str, new: str) -> Iterator[str]:
    """Long texts are cut to where they begin to differ."""
    same = next((n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), None)
    same = min(len(old), len(new)) if same is None else same
    start = max(0, same - _LONGEST // 4) if max(len(old), len(new)) > _LONGEST else 0
    for text in (old, new):
        end = start + _LONGEST
        yield "…" * (start > 0) + text[start:end] + "…" * (len(text) > end)
