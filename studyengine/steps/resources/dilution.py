"""The waste inside a mining shape, which is mined with the ore and stated at no grade.

Waste is rock in no domain, or in a domain that has no categorized block. Each part goes with the
nearest row of the other domains inside the shape, and takes its category or is left out with it.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.spec.sections.resources.terms import Terms
from studyengine.sql import quoted
from studyengine.steps.resources.shapes import WASTE
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import (
    coordinates,
    floats,
    is_in,
    is_known,
    query,
    table_of,
    with_columns,
)

WASTE_VOLUME, WASTE_TONNES, IS_TAKEN = " waste volume", " waste tonnes", " is taken"
# Private tables: each part of the rock inside, and the waste that goes with each row of `blocks`.
PARTS, _BY_ROW = "parts", "waste_by_row"


class FindDilution(Step):
    statement: str
    terms: Terms
    shape: Step
    waste_density: float | None
    takes_uncategorized: bool  # whether every row without a category is waste
    blocks: Columns

    @property
    def title(self) -> str:
        return f"dilution of {self.statement}"

    def compute(self, context: Context) -> Result:
        from scipy.spatial import KDTree

        inside, resource_domains = self._rows_inside(context)
        is_host = is_in(inside, "domain", resource_domains)
        if self.takes_uncategorized:
            is_host = is_known(inside, "category")
        hosts, loose = inside.filter(is_host), context.stacked([self.shape], WASTE)
        if not (len(hosts) and loose.num_columns):
            return Result()
        parts = pa.concat_tables([hosts, inside.filter(~is_host), loose], promote_options="default")
        is_waste = np.arange(len(parts)) >= len(hosts)
        owners = np.arange(len(parts))
        owners[is_waste] = KDTree(coordinates(hosts)).query(coordinates(parts)[is_waste])[1]

        kept = np.where(is_known(parts, "row"), 1, floats(hosts, "kept")[owners])
        volumes = floats(parts, "volume") * kept
        densities = np.nan_to_num(floats(parts, "density"), nan=self.waste_density or np.nan)
        unweighed = np.isnan(densities)
        tonnes = volumes * np.where(unweighed, floats(hosts, "density")[owners], densities)
        is_stated = is_known(hosts, "category")[owners]

        dilutes = is_waste & is_stated
        rows, places = np.unique(owners[dilutes], return_inverse=True)
        sums = {
            name: np.bincount(places, values[dilutes], len(rows)).astype(np.float64)
            for name, values in (("volume", volumes), ("tonnes", tonnes))
        }
        diluted = with_columns(hosts.select(["row", *"ijk", "domain", "category"]).take(rows), sums)
        view = "SELECT $1 AS statement, * EXCLUDE (row) FROM diluted"
        return Result(
            {"statement_dilution": query(view, [self.statement], diluted=diluted)},
            private={
                _BY_ROW: diluted.select(["row", "volume", "tonnes"]),
                PARTS: table_of(
                    {name: parts[name] for name in ("row", *"xyz")}
                    | {"volume": volumes, "tonnes": tonnes, "is_unweighed": unweighed}
                    | {"is_waste": is_waste, "is_stated": is_stated}
                ),
            },
        )

    def _rows_inside(self, context: Context) -> tuple[pa.Table, set[str]]:
        """With their volumes inside, and the domains that have a categorized block anywhere."""
        terms, found, domains, start = self.terms, [], set(), 0
        # A pit that is excluded takes from the waste what it takes from the row.
        kept = "1" if terms.between else f"{terms.share} / {quoted(str(terms.inside))}"
        sql = f"""SELECT " row" AS row, i, j, k, x, y, z, domain, density, {kept} AS kept,
            {quoted(terms.categorization)} AS category, volume * {terms.share} AS volume
            FROM blocks WHERE blocks.volume * {terms.share} > 0"""
        for blocks in self.blocks.chunks(context):
            numbered = blocks.append_column(" row", pa.array(start + np.arange(len(blocks))))
            found.append(query(sql, blocks=numbered))
            categorized = blocks["domain"].filter(is_known(blocks, terms.categorization))
            domains |= set(categorized.unique().to_pylist())
            start += len(blocks)
        return pa.concat_tables(found), domains

    def parts(self, context: Context, where: str) -> pa.Table:
        """The parts of the rock inside that meet a condition. There are none in an open shape."""
        parts = context.stacked([self], PARTS)
        if not parts.num_columns:
            return table_of(dict.fromkeys(("row", *"xyz", "volume", "tonnes"), np.zeros(0)))
        return query(f"FROM parts WHERE {where}", parts=parts)

    def left_out(self, context: Context) -> pa.Table:
        """The waste in no domain that goes with uncategorized rows, as remainders."""
        return query(
            "SELECT 'waste' AS reason, NULL::VARCHAR AS category, tonnes FROM parts",
            parts=self.parts(context, "row IS NULL AND NOT is_stated"),
        )

    def tonnes_with(self, context: Context, row: int) -> float:
        """The waste that goes with one row of `blocks`."""
        diluted = context.stacked([self], _BY_ROW)
        return floats(diluted, "tonnes")[diluted["row"].to_numpy() == row].sum() if diluted else 0.0

    def beside(self, context: Context, chunks: Iterator[pa.Table]) -> Iterator[pa.Table]:
        """The chunks of `blocks` with the waste of each row, and whether it is itself waste."""
        diluted, start = context.stacked([self], _BY_ROW), 0
        taken = floats(self.parts(context, "is_waste AND is_stated AND row NOTNULL"), "row")
        for blocks in chunks:
            rows = start + np.arange(len(blocks))
            volumes, tonnes = np.zeros((2, len(blocks)))
            if len(diluted):
                here = diluted.filter(np.isin(diluted["row"].to_numpy(), rows))
                places = here["row"].to_numpy() - start
                volumes[places], tonnes[places] = floats(here, "volume"), floats(here, "tonnes")
            start += len(blocks)
            yield with_columns(
                blocks,
                {WASTE_VOLUME: volumes, WASTE_TONNES: tonnes, IS_TAKEN: np.isin(rows, taken)},
            )
