"""What a database holds. No foreign keys: in DuckDB they would block every later migration."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import BigInteger, DateTime, MetaData, String
from sqlmodel import Field, SQLModel

CATALOGUE = "catalogue"
STEP_TABLES = "step_tables"


class Role(StrEnum):
    """How a step's table enters the view of the same name."""

    ROWS = "rows"  # stacked under the rows of other steps
    COLUMNS = "columns"  # set beside the view's rows, in the same order
    PRIVATE = "private"  # in no view: for later steps only


class Entry(SQLModel):
    metadata = MetaData(schema=CATALOGUE)


class Format(Entry, table=True):
    __tablename__ = "format"

    product: str = Field(primary_key=True)
    version: int


class Run(Entry, table=True):
    __tablename__ = "runs"

    number: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    fingerprint: str
    created: datetime = Field(sa_type=DateTime)  # UTC
    spec_name: str
    spec_text: str
    resolved_spec: str  # JSON, with every default
    git_commit: str | None
    git_dirty: bool | None
    versions: str  # JSON: package to version


class StepResult(Entry, table=True):
    __tablename__ = "step_results"

    fingerprint: str = Field(primary_key=True)
    kind: str
    version: int
    parameters: str  # JSON: exactly what was hashed
    seconds: float


class ResultTable(Entry, table=True):
    __tablename__ = "result_tables"

    fingerprint: str = Field(primary_key=True)
    name: str = Field(primary_key=True)
    role: Role = Field(sa_type=String)
    rows: int = Field(sa_type=BigInteger)


class RunStep(Entry, table=True):
    __tablename__ = "run_steps"

    run: int = Field(default=0, primary_key=True)
    position: int = Field(primary_key=True)
    title: str
    fingerprint: str
    reused: bool


class StoredFile(Entry, table=True):
    __tablename__ = "files"

    sha256: str = Field(primary_key=True)
    content: bytes  # compressed with zlib


class RunInput(Entry, table=True):
    __tablename__ = "run_inputs"

    run: int = Field(primary_key=True)
    name: str = Field(primary_key=True)
    sha256: str
    size: int = Field(sa_type=BigInteger)


class Label(Entry, table=True):
    __tablename__ = "labels"

    name: str = Field(primary_key=True)
    run: int


class StoredReview(Entry, table=True):
    """Only ever added to. A run's review is its last revision."""

    __tablename__ = "reviews"

    run: int = Field(primary_key=True)
    revision: int = Field(primary_key=True)
    created: datetime = Field(sa_type=DateTime)  # UTC
    name: str
    text: str
