"""Which collar each row of the surveys and the intervals belongs to."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, listed
from studyengine.findings import Finding
from studyengine.formats.tables.grid import as_mask
from studyengine.geostat.arrays import Integers, Mask
from studyengine.geostat.sampling.downhole import SAME_DEPTH
from studyengine.spec.yaml_writing import flow
from studyengine.steps.data.drilling.names import Spellings
from studyengine.steps.data.drilling.repeats import ROUNDING, are_alike
from studyengine.steps.data.source import Source
from studyengine.steps.tables import picked, positions_in
from studyengine.wording import counted

_MOST_LOST = 0.05  # of a table's rows

Doubts = dict[str, list[str]]  # for a name that was not joined, the collars that it may mean


def join_spellings(
    collars: Source, tables: Mapping[Source, Sequence[str]], hole_names: str
) -> dict[Source, Doubts]:
    """Respell the holes of each table as their collars are. `tables` gives the columns read."""
    if hole_names == "ignore_case":
        lowered = pc.utf8_lower(collars.holes)
        collars.holes = picked(collars.holes, positions_in(lowered, lowered))
    spellings = Spellings(_names(collars.holes), hole_names)
    return {source: _join(source, columns, spellings) for source, columns in tables.items()}


def _join(source: Source, columns: Sequence[str], spellings: Spellings) -> Doubts:
    written = _names(source.holes)
    meant = {name: spellings.meant_by(name) for name in written}
    pairs = {
        name: found[0] for name, found in meant.items() if len(found) == 1 and name not in found
    }
    doubts = {name: found for name, found in meant.items() if len(found) > 1}
    if not pairs:
        return doubts
    numbers = positions_in(source.holes, pa.array(written))

    def respelt() -> pa.Array:
        return picked(pa.array([pairs.get(name, name) for name in written]), numbers)

    for name in _clashing(source, columns, respelt(), numbers):
        if name in pairs:
            doubts[name] = [pairs.pop(name)]
    if pairs:
        rows = np.flatnonzero(positions_in(source.holes, pa.array(list(pairs))) >= 0)
        source.log.findings.append(
            Finding(
                "note",
                "hole_spelt_differently",
                "In {count:# row|# rows} the hole is spelt otherwise than the one collar that it "
                "fits, and was joined to it: {pairs}.",
                {"pairs": listed((f"{name} = {collar}" for name, collar in pairs.items()), 20)},
                source.table.file,
                int(source.table.rows[rows[0]]),
                count=len(rows),
            )
        )
        source.holes = respelt()
    return doubts


def _clashing(
    source: Source, columns: Sequence[str], joined: pa.Array, spelling: Integers
) -> list[str]:
    """Spellings that say different things of one depth, and so may be two holes."""
    is_survey = source.path[-2] == "drillholes"
    tops, bottoms = map(source.unchecked, ("depth", "depth") if is_survey else ("from", "to"))
    holes = positions_in(joined, joined)
    order = np.lexsort((tops, holes))
    upper, lower = order[:-1], order[1:]
    meet = (holes[upper] == holes[lower]) & (spelling[upper] != spelling[lower])
    meet &= bottoms[upper] - tops[lower] > (-SAME_DEPTH if is_survey else ROUNDING)
    upper, lower = upper[meet], lower[meet]
    differ = ~are_alike(source, columns, upper, lower) | (tops[lower] - tops[upper] > SAME_DEPTH)
    return _names(source.holes.take(np.concatenate([upper[differ], lower[differ]])))


def refuse_unmatched(collars: Source, doubts: Mapping[Source, Doubts]) -> None:
    """Of the rows that no exclusion took: a name in doubt, or too many without a collar."""
    for source, doubted in doubts.items():
        lost = source.kept & lacks_collar(source, collars)
        in_doubt = lost & (positions_in(source.holes, pa.array(list(doubted), pa.string())) >= 0)
        if in_doubt.any():
            source.log.faults.append(_in_doubt(source, in_doubt, doubted))
        if (lost & ~in_doubt).sum() > _MOST_LOST * source.kept.sum():
            source.log.faults.append(_too_many_lost(source, lost & ~in_doubt, collars))


def lacks_collar(source: Source, collars: Source) -> Mask:
    return as_mask(source.holes.is_valid()) & (positions_in(source.holes, collars.holes) < 0)


def _in_doubt(source: Source, rows: Mask, doubted: Doubts) -> Fault:
    names = _names(source.holes.filter(rows))
    pairs = (
        f"{name} may be {' or '.join(doubted[name])}"
        + (", which has other rows at its depths" if len(doubted[name]) == 1 else "")
        for name in names
    )
    exclusion = {"table": source.name, "holes": names, "reason": "REASON"}
    return _fault(
        source,
        rows,
        f"the hole of {counted(int(rows.sum()), 'row')} is in doubt: {listed(pairs)}",
        "Spell each as its collar is spelt. Or leave them out, under data:  exclusions: "
        + flow({f"doubtful_{source.name}": exclusion}),
    )


def _too_many_lost(source: Source, rows: Mask, collars: Source) -> Fault:
    names, count, total = _names(source.holes.filter(rows)), rows.sum(), source.kept.sum()
    message = (
        f"{count:,} of the {total:,} rows ({count / total:.1%}) would be lost, as "
        f"{collars.table.file} has no collar for {counted(len(names), 'hole')}: {listed(names)}"
    )
    if idle := _names(collars.holes.filter(collars.kept & lacks_collar(collars, source))):
        message += f". The collars without rows here are {listed(idle)}"
    return _fault(
        source,
        rows,
        message,
        "Add the collars, or spell the names alike. Or leave these holes out, under data:  "
        "exclusions: {no_collar: {without_collar: true, reason: REASON}}",
    )


def _fault(source: Source, rows: Mask, message: str, remedy: str) -> Fault:
    return Fault(message, remedy, source.table.file, int(source.table.rows[rows.argmax()]))


def _names(holes: pa.Array) -> list[str]:
    return list(holes.unique().drop_null().to_pylist())
