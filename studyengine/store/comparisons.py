"""What changed between two states of a study, and the table that keeps it for the report."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel
from sqlmodel import Field, func, select

from studyengine.store.catalogue import CATALOGUE, Entry
from studyengine.store.connection import open_session

if TYPE_CHECKING:
    from studyengine.store.reading import StoredRun

Action = Literal["added", "removed", "edited", "reordered"]
Subject = Literal[
    "hole", "collar", "survey", "interval", "point", "rows", "column", "mesh", "file"
]  # fmt: skip


class DataChange(BaseModel):
    subject: Subject
    action: Action
    file: str
    hole: str | None = None
    at: list[float | str | None] = []  # a depth, from and to, or coordinates
    column: str | None = None
    old: float | str | None = None  # of `rows`, how many
    new: float | str | None = None


class Change(BaseModel):
    """Of a parameter, a piece of wording or the software."""

    path: str
    action: Action
    old: Any = None
    new: Any = None


class Total(BaseModel):
    tonnes: float = 0
    grades: dict[str, float | None] = {}
    metal: dict[str, float | None] = {}  # in tonnes


class Movement(BaseModel):
    """Each end is a category, or a reason for being outside the resource."""

    source: str
    target: str
    tonnes: float


class Stated(BaseModel):
    units: dict[str, str]  # of each grade, that of the cut-off first
    metal_units: dict[str, str]
    categories: dict[str, Total]


class StatementChange(BaseModel):
    name: str
    before: Stated | None
    after: Stated | None
    movements: list[Movement] | None  # none where the blocks cannot be matched


class BlockMean(BaseModel):
    """Of a grade, or of the `tonnes` of the model."""

    column: str
    unit: str
    before: float | None
    after: float | None


class Stage(BaseModel):
    """What one group of changes added to each category. Its grades are left empty."""

    causes: list[str]
    changes: list[str]
    effects: dict[str, Total]
    why_grouped: str | None = None


class Attribution(BaseModel):
    statement: str
    before: dict[str, Total]
    stages: list[Stage]
    after: dict[str, Total]


class Remark(BaseModel):
    """A doubt about the comparison, as a template and its values, so that it can be translated."""

    wording: str
    details: dict[str, Any]


class Origin(BaseModel):
    name: str
    fingerprint: str


class Comparison(BaseModel):
    before: Origin
    after: Origin
    data: list[DataChange]
    resaved: list[str]  # files with other bytes and the same data
    parameters: list[Change]
    wording: list[Change]
    software: list[Change]
    statements: list[StatementChange]
    block_means: list[BlockMean]
    attribution: Attribution | None = None
    remarks: list[Remark] = []


class Recorded(BaseModel):
    """What `changes` gave for a run. A `problem` is why all of it, or the attribution, failed."""

    comparison: Comparison | None = None
    problem: str | None = None


class StoredComparison(Entry, table=True):
    """Append-only. A run's last row holds."""

    __tablename__ = "comparisons"

    number: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    run: int
    content: str  # JSON of `Recorded`


_LATEST = f"SELECT content FROM {CATALOGUE}.comparisons WHERE run = ? ORDER BY number DESC LIMIT 1"


def recorded_for(run: "StoredRun") -> Recorded | None:
    if run.spec.changes is None:
        return None
    rows = run.query(_LATEST, [run.record.number])["content"].to_pylist()
    return Recorded.model_validate_json(rows[0]) if rows else None


def append(database: Path, run: int, recorded: Recorded) -> None:
    with open_session(database, read_only=False) as session:
        last = session.exec(select(func.max(StoredComparison.number))).one() or 0
        session.add(StoredComparison(number=last + 1, run=run, content=recorded.model_dump_json()))
        session.commit()
