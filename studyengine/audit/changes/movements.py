"""Where each block's tonnes were in a statement, and where they are now."""

import numpy as np

from studyengine.audit.changes.sides import Side
from studyengine.geostat.arrays import Floats, Integers
from studyengine.spec.root import Spec
from studyengine.spec.sections.resources.categorizations import CATEGORIES
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.sql import literal, quoted
from studyengine.store.comparisons import Movement

_HELD = (*CATEGORIES, "below_cutoff", "unclassified", "outside_shell", "excluded", "mined")
_PLACES = (*_HELD, "outside_model", "block_tonnes")
_ROUNDING = 1e-12  # of a block's tonnes


def movements(before: Side, after: Side, statement: str) -> list[Movement] | None:
    """Into, out of and within the resource, with what stayed. None if the grids differ."""
    shift = _shift(before.spec, after.spec)
    if shift is None:
        return None
    (old_cells, old), (new_cells, new) = _ledger(before, statement), _ledger(after, statement)
    indices = np.vstack([old_cells, new_cells + shift])
    indices -= indices.min(axis=0, initial=0)
    numbers = np.ravel_multi_index(tuple(indices.T), indices.max(axis=0, initial=0) + 1)
    cells, rows = np.unique(numbers, return_inverse=True)
    held = np.zeros((2, len(cells), len(_HELD)))
    held[0, rows[: len(old)]], held[1, rows[len(old) :]] = old, new
    return [
        Movement(source=_PLACES[source], target=_PLACES[target], tonnes=tonnes)
        for (source, target), tonnes in np.ndenumerate(flows(held[0], held[1]))
        if tonnes > 0 and min(source, target) < len(CATEGORIES)
    ]


def flows(old: Floats, new: Floats) -> Floats:
    """Tonnes from each place to each, given those of each block (row) in each place (column).

    What can have stayed did. What a block lost in some places is shared among those where it
    gained. The rest is in two more places: blocks that one side lacks, and blocks' own tonnes.
    """
    stayed = np.minimum(old, new)
    noise = _ROUNDING * old.sum(axis=1, keepdims=True)
    lost, gained = (np.where(it - stayed > noise, it - stayed, 0) for it in (old, new))
    loss, gain = lost.sum(axis=1), gained.sum(axis=1)
    larger = np.maximum(np.maximum(loss, gain), np.finfo(float).tiny)
    excess = np.where(np.abs(loss - gain) > noise[:, 0], loss - gain, 0) / larger
    is_in_both = old.any(axis=1) & new.any(axis=1)
    count = old.shape[1]
    matrix = np.zeros((count + 2, count + 2))
    matrix[:count, :count] = np.diag(stayed.sum(axis=0)) + (lost / larger[:, None]).T @ gained
    for place, blocks in enumerate((~is_in_both, is_in_both), count):
        matrix[:count, place] = (blocks * np.maximum(excess, 0)) @ lost
        matrix[place, :count] = (blocks * np.maximum(-excess, 0)) @ gained
    return matrix


def _ledger(side: Side, name: str) -> tuple[Integers, Floats]:
    """Each block's indices, and its tonnes in each place, as the statement counts them."""
    terms, model = terms_of(side.spec, name), side.spec.block_model
    prefix = "diluted_" if side.spec.statements[name].diluted else ""
    tonnes, category = f"{prefix}tonnes", quoted(terms.categorization)
    inside, within = quoted(terms.inside) if terms.inside else "1", f"{tonnes} * {terms.share}"
    reaches, waste, rows = terms.reaches_cutoff, "0", "blocks"
    if side.has("statement_dilution"):
        waste = 'coalesce(" waste", 0)'
        rows += f""" LEFT JOIN (SELECT i, j, k, domain, tonnes AS " waste" FROM statement_dilution
            WHERE statement = {literal(name)}) USING (i, j, k, domain)"""
    parts = [
        *(f"if({category} = '{it}' AND {reaches}, {within} + {waste}, 0)" for it in CATEGORIES),
        f"if({category} NOTNULL AND NOT ({reaches}), {within}, 0)",
        f"if({category} IS NULL OR ({reaches}) IS NULL, {within}, 0)",
        f"{tonnes} * greatest(1 - {inside}, 0)",
        f"{tonnes} * greatest({inside} - {terms.share}, 0)",
        f"{prefix}mined_tonnes" if model and model.mined_out else "0",
    ]
    sums = ", ".join(f'coalesce(fsum({it}), 0) AS " {n}"' for n, it in enumerate(parts))
    table = side.query(f"SELECT i, j, k, {sums} FROM {rows} GROUP BY i, j, k")
    columns = [column.to_numpy() for column in table.columns]
    return np.column_stack(columns[:3]).astype(np.int64), np.column_stack(columns[3:])


def _shift(before: Spec, after: Spec) -> Integers | None:
    """What turns a later block's indices into the earlier one's, if the two grids coincide."""
    old, new = before.block_model, after.block_model
    assert old
    assert new
    frames = [
        (model.size, model.rotation, spec.study.length_unit, spec.vein and spec.vein.plane)
        for spec, model in ((before, old), (after, new))
    ]
    if frames[0] != frames[1] or (new.rotation and old.origin != new.origin):
        return None
    steps = np.zeros(3)
    steps[: len(new.size)] = np.subtract(new.origin, old.origin) / new.size
    return steps.round().astype(np.int64) if np.abs(steps - steps.round()).max() < 1e-6 else None
