"""Expressions: DuckDB scalar SQL that can see the columns of one row and nothing else."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, Literal

import duckdb
from pydantic import AfterValidator

from studyengine.faults import Fault, SpecPath, suggestion
from studyengine.limits import EXPRESSION_LENGTH
from studyengine.spec.base import Text, invalid
from studyengine.sql import connect, quoted, reason

SqlType = Literal["DOUBLE", "BIGINT", "VARCHAR", "BOOLEAN"]
Columns = Mapping[str, SqlType]

# Listed rather than filtered: none reads a file, a setting or a clock, or makes a large value.
FUNCTIONS = frozenset(
    """abs acos asin atan atan2 cbrt ceil ceiling cos degrees exp floor greatest least ln log log10
    log2 mod pi pow power radians round sign sin sqrt tan trunc nullif concat contains ends_with
    starts_with instr position left right len length lower upper ltrim rtrim trim regexp_extract
    regexp_full_match regexp_matches split_part strip_accents substr substring""".split()  # noqa: SIM905
)
_OPERATORS = {"+", "-", "*", "/", "//", "%", "^", "**", "||", "~~", "!~~", "~~*", "!~~*"}
_PLAIN = {"BETWEEN", "CASE", "CAST", "COMPARISON", "CONJUNCTION", "CONSTANT", "OPERATOR"}
_EQUALITIES = {"COMPARE_EQUAL", "COMPARE_NOTEQUAL", "COMPARE_IN", "COMPARE_NOT_IN"}
_NUMBER = re.compile(r"DOUBLE|FLOAT|DECIMAL.*|.*INT(EGER)?")
_ONE_ROW = "An expression works on the columns of one row, such as: cu + 0.6 * au."
_CODES = "Codes and other text go in 'single quotes'."


@cache
def columns_in(expression: str) -> tuple[str, ...]:
    """The columns that an expression reads, in lower case. Refuses anything but a plain scalar."""
    for fault in EXPRESSION_LENGTH.faults(len(expression)):
        raise invalid(fault.message, fault.remedy)
    # Parsed bare and in brackets, since text that escapes one of the two fails the other.
    _parse(expression, f"SELECT {expression}")
    columns = []
    for node in _nodes(parsed(expression)):
        if node["class"] == "COLUMN_REF":
            columns.append(".".join(node["column_names"]).lower())
        elif node["class"] == "FUNCTION":
            if (name := node["function_name"]) not in FUNCTIONS | _OPERATORS:
                raise invalid(f"{name}() is not allowed", suggestion(name, sorted(FUNCTIONS)))
        elif node["class"] not in _PLAIN:
            kind = node["class"].lower().replace("_", " ")
            raise invalid(f"a {kind} is not allowed in an expression", _ONE_ROW)
    return tuple(dict.fromkeys(columns))


@cache
def columns_in_query(value: str) -> frozenset[str]:
    """The same of a value that the program has built around expressions, and so trusts."""
    references = (node for node in _nodes(parsed(value)) if node["class"] == "COLUMN_REF")
    return frozenset(".".join(node["column_names"]).lower() for node in references)


@cache
def parsed(expression: str) -> Any:
    """DuckDB's tree of it."""
    return _parse(expression, f"SELECT {enclosed(expression)}")["select_list"][0]


def codes_compared(expression: str, column: str) -> Iterator[str]:
    """The texts that a column is set equal or unequal to."""
    for node in _nodes(parsed(expression)):
        if node["type"] in _EQUALITIES:
            operands = node.get("children") or [node["left"], node["right"]]
            names = [name.lower() for it in operands for name in it.get("column_names", ())]
            if names == [column.lower()]:
                values = (it["value"].get("value") for it in operands if it["class"] == "CONSTANT")
                yield from (value for value in values if isinstance(value, str))


def has_cases(expression: str) -> bool:
    return any(node["class"] == "CASE" for node in _nodes(parsed(expression)))


def code_faults(expression: str, known: Mapping[str, list[str]], path: SpecPath) -> Iterator[Fault]:
    """Codes that it tests a column for, and that are not among those `known` for that column."""
    for column, codes in known.items():
        for code in codes_compared(expression, column):
            if code not in codes:
                yield Fault(f"'{column}' is never '{code}'", suggestion(code, codes), path=path)


def enclosed(expression: str) -> str:
    """Safe to place in a query: the line break ends a trailing comment."""
    return f"({expression}\n)"


def expression_faults(
    expression: str, columns: Columns, gives: SqlType, path: SpecPath
) -> Iterator[Fault]:
    """Unknown columns, mismatched types, or a result of the wrong kind."""
    known = {name.lower() for name in columns}
    if unknown := [name for name in columns_in(expression) if name not in known]:
        for name in unknown:
            remedy = f"{suggestion(name, columns)} {_CODES}"
            yield Fault(f"there is no column '{name}' here", remedy, path=path)
        return
    row = ", ".join(f"NULL::{kind} AS {quoted(name)}" for name, kind in columns.items())
    try:
        found = str(_parser().sql(f"SELECT {enclosed(expression)} FROM (SELECT {row})").types[0])
    except duckdb.Error as error:
        remedy = "Compare numbers with numbers, and codes with 'text in single quotes'."
        yield Fault(reason(error), remedy, path=path)
        return
    if gives == "BOOLEAN" and found != "BOOLEAN":
        yield Fault("this is not a condition", "Compare something, as in: cu >= 0.3.", path=path)
    elif gives == "DOUBLE" and not (_NUMBER.fullmatch(found) or found == "BOOLEAN"):
        yield Fault("this does not give a number", "For codes, add type: category.", path=path)


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    return connect()


def _parse(expression: str, query: str) -> Any:
    with connect() as connection:  # not the shared one, since steps may run in threads
        answer = connection.execute("SELECT json_serialize_sql(?)", [query]).fetchall()[0][0]
    try:
        tree = json.loads(answer)
    except RecursionError:
        raise invalid("the expression is nested too deeply", "Split it in parts.") from None
    if tree["error"]:
        raise invalid(f"the expression has a {tree['error_message']}", _syntax_remedy(expression))
    statement = tree["statements"][0]["node"]
    if (
        len(tree["statements"]) > 1
        or len(statement.get("select_list", ())) != 1
        or statement["from_table"]["type"] != "EMPTY"
    ):
        raise invalid("this is not a single expression", f"{_ONE_ROW} Decimals take a point.")
    return statement


def _syntax_remedy(expression: str) -> str:
    if re.search("[‘’“”´`]", expression):
        return "Put codes in plain 'single quotes': a word processor makes curly ones."
    reserved = _parser().execute(
        "SELECT keyword_name FROM duckdb_keywords() "
        "WHERE keyword_category IN ('reserved', 'type_function')"
    )
    grammar = {"and", "or", "not", "case", "when", "then", "else", "end", "is", "null", "in"}
    keywords = {name for (name,) in reserved.fetchall()} - grammar
    for word in re.findall(r"\w+", re.sub(r"'[^']*'|\"[^\"]*\"", "", expression)):
        if word.lower() in keywords:
            return f"'{word}' is an SQL keyword: as a column it goes in double quotes, \"{word}\"."
    return f"{_ONE_ROW} {_CODES}"


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, dict):
            if "class" in node:
                yield node
            pending += reversed(node.values())
        elif isinstance(node, list):
            pending += reversed(node)


def _sandboxed(expression: str) -> str:
    columns_in(expression)
    return expression


Expression = Annotated[Text, AfterValidator(_sandboxed)]
