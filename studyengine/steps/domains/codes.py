"""Codes that a domain asks for and the data never have: most often a slip in the spelling."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches

import pyarrow as pa

from studyengine.faults import listed
from studyengine.findings import Finding
from studyengine.spec.expressions import codes_compared, columns_in
from studyengine.spec.sections.volumes.domains import Domain


def absent_codes(domains: Mapping[str, Domain], table: pa.Table) -> Iterator[Finding]:
    texts = {it.name.lower(): it.name for it in table.schema if pa.types.is_string(it.type)}
    for name, domain in domains.items():
        asked = {
            (texts[column], code)
            for _, part in domain.parts()
            if part.where is not None
            for column in columns_in(part.where)
            if column in texts
            for code in codes_compared(part.where, column)
        }
        for column, code in sorted(asked):
            if code not in (present := table[column].unique().drop_null().to_pylist()):
                yield _absent(name, column, code, sorted(present))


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
