"""Codes that a domain asks for and the data never have: most often a slip in the spelling."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from unicodedata import normalize

import pyarrow as pa

from studyengine.faults import listed
from studyengine.findings import Finding
from studyengine.formats.tables.unit_names import code_key
from studyengine.spec.expressions import codes_compared, columns_in
from studyengine.spec.sections.volumes.domains import Domain

_ALIKE = 0.85  # one letter in seven may differ


def absent_codes(domains: Mapping[str, Domain], table: pa.Table) -> Iterator[Finding]:
    for domain, column, code in _asked(domains, table):
        if code_key(code) not in map(code_key, present := _present(table, column)):
            yield _absent(domain, column, code, present)


def misspelt_codes(
    domains: Mapping[str, Domain], table: pa.Table
) -> Iterator[tuple[str, str, str, str]]:
    """The domain, the column, an absent code, and one all but the same that no domain names.

    Codes that differ in a digit are different rocks.
    """
    asked = list(_asked(domains, table))
    for domain, column, code in asked:
        if code_key(code) not in map(code_key, present := _present(table, column)):
            named = {code_key(other) for _, of, other in asked if of == column}
            free = {
                _folded(other): other
                for other in present
                if code_key(other) not in named and _numbers(other) == _numbers(code)
            }
            for meant in get_close_matches(_folded(code), free, n=1, cutoff=_ALIKE):
                yield domain, column, code, free[meant]


def _asked(domains: Mapping[str, Domain], table: pa.Table) -> Iterator[tuple[str, str, str]]:
    texts = {it.name.lower(): it.name for it in table.schema if pa.types.is_string(it.type)}
    for name, domain in domains.items():
        asked = {
            (name, texts[column], code)
            for _, part in domain.parts()
            if part.where is not None
            for column in columns_in(part.where)
            if column in texts
            for code in codes_compared(part.where, column)
        }
        yield from sorted(asked)


def _present(table: pa.Table, column: str) -> list[str]:
    return sorted(table[column].unique().drop_null().to_pylist())


def _folded(code: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, normalize("NFKD", code.casefold())))


def _numbers(code: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", code)]


def _absent(domain: str, column: str, code: str, present: list[str]) -> Finding:
    about = {"domain": domain, "column": column, "code": code}
    by_folded = {it.casefold(): it for it in present}
    if nearest := get_close_matches(code.casefold(), by_folded, n=1):
        wording = (
            "The domain {domain} tests {column} for '{code}', which never occurs. "
            "Did you mean '{nearest}'?"
        )
        return Finding(
            "warning", "absent_code", wording, about | {"nearest": by_folded[nearest[0]]}
        )
    wording = (
        "The domain {domain} tests {column} for '{code}', which never occurs. "
        "Its codes are: {codes}."
    )
    return Finding("warning", "absent_code", wording, about | {"codes": listed(present) or "–"})
