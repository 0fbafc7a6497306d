"""Domains from the logged code that best tells high grades from low."""

from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa

from studyengine.formats.tables.unit_names import words
from studyengine.sql import literal, quoted
from studyengine.starting.lines import Entry
from studyengine.starting.vocabulary import unused_identifier
from studyengine.steps.statistics.groups import length_weights
from studyengine.steps.tables import query

_MOST_DOMAINS = 8
_LEAST_SAMPLES = 30  # of a domain
_LEAST_EXPLAINED = 0.1  # of the variance of the grade's ranks


def logged_domains(
    samples: pa.Table, categories: Sequence[str], grade: str, density: str | None, spacing: float
) -> Iterator[Entry]:
    """Commented out, and only where some code makes a difference."""
    codes = {category: _codes(samples, category, grade, density) for category in categories}
    explained = {
        category: sum(code["share"] for code in found)
        for category, found in codes.items()
        if 2 <= len(found) <= _MOST_DOMAINS
    }
    best = max(explained, key=explained.__getitem__, default=None)
    if best is None or explained[best] < _LEAST_EXPLAINED:
        return
    column, domains = _as_column(best), list[Entry]()
    for code in codes[best]:
        name = unused_identifier(words(code["code"]), [it.key for it in domains], best)
        note = f"{code['part']:.0%} of what was sampled, with a mean {grade} of {code['mean']:.3g}."
        if code["density"] is not None:
            note += f" Its median density is {code['density']:.3g}."
        domains.append(Entry(name, {"where": f"{column} = {literal(code['code'])}"}, [note]))
    note = (
        f"Of the logged codes, {best} best separates {grade}. Take out those that are waste. "
        f"A code with under {_LEAST_SAMPLES} samples is not listed, and so is not estimated."
    )
    yield Entry("domains", notes=[note], entries=domains, active=False)
    model = {"method": "nearest_sample", "max_distance": spacing, "ignore": f"{column} IS NULL"}
    note = (
        "Gives the blocks their domains, as far as the spacing from the logs. Needs block_model. "
        "The domains run through core without a log; if that is waste, take out 'ignore'."
    )
    yield Entry("domain_model", None, [note], [Entry(*it) for it in model.items()], active=False)


def _codes(
    samples: pa.Table, category: str, grade: str, density: str | None
) -> list[dict[str, Any]]:
    """Richest first, each with its share of the variance of the ranks."""
    densities = samples[density] if density else pa.nulls(len(samples), pa.float64())
    columns = {"c": samples[category], "g": samples[grade], "d": densities}
    found = query(
        "WITH ranked AS (SELECT *, rank() OVER (ORDER BY g) AS r FROM logs "
        "WHERE c IS NOT NULL AND isfinite(g)), "
        "whole AS (SELECT avg(r) AS middle, var_pop(r) * count(*) AS spread, sum(w) AS length "
        "FROM ranked) "
        "SELECT c AS code, sum(w) / any_value(length) AS part, weighted_avg(g, w) AS mean, "
        "median(d) AS density, "
        "coalesce(count(*) * avg(r - middle) ** 2 / any_value(spread), 0) AS share "
        f"FROM ranked, whole GROUP BY c HAVING count(*) >= {_LEAST_SAMPLES} "
        "ORDER BY mean DESC, code",
        logs=pa.table(columns | {"w": length_weights(samples)}),
    )
    return list(found.to_pylist())


def _as_column(name: str) -> str:
    keywords = "FROM duckdb_keywords() WHERE keyword_name = ? AND keyword_category <> 'unreserved'"
    return quoted(name) if len(query(keywords, [name])) else name
