"""The waste inside a mining shape, which is mined with the ore and stated at no grade.

Waste is rock in no domain, or in a domain that has no categorized block. Each part goes with the
nearest row of the other domains inside the shape, and so takes its category or is left out with it.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault
from studyengine.spec.sections.resources.terms import Terms
from studyengine.sql import quoted
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.resources.shapes import WASTE
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import (
    coordinates,
    floats,
    is_in,
    is_known,
    query,
    with_columns,
)

WASTE_VOLUME, WASTE_TONNES, IS_TAKEN = " waste volume", " waste tonnes", " is taken"
_BY_ROW, _TAKEN, _UNWEIGHED = "waste_by_row", "rows_taken", "unweighed"
_MOST_UNWEIGHED = 0.02  # of the stated volume, for which the ore's own density will do


class FindDilution(Step):
    statement: str
    terms: Terms
    shape: Step
    waste_density: float | None
    blocks: Columns

    @property
    def title(self) -> str:
        return f"dilution of {self.statement}"

    def compute(self, context: Context) -> Result:
        from scipy.spatial import KDTree

        inside, resource_domains = self._rows_inside(context)
        is_host = is_in(inside, "domain", resource_domains)
        hosts, loose = inside.filter(is_host), context.stacked([self.shape], WASTE)
        if not (len(hosts) and loose.num_columns):
            return Result()
        waste = pa.concat_tables([inside.filter(~is_host), loose], promote_options="default")
        owners = KDTree(coordinates(hosts)).query(coordinates(waste))[1]
        is_stated = is_known(hosts, "category")
        waste, owners = waste.filter(is_stated[owners]), owners[is_stated[owners]]

        is_row = is_known(waste, "row")
        volumes = floats(waste, "volume") * np.where(is_row, 1, floats(hosts, "kept")[owners])
        densities = np.nan_to_num(floats(waste, "density"), nan=self.waste_density or np.nan)
        unweighed = np.isnan(densities)
        tonnes = volumes * np.where(unweighed, floats(hosts, "density")[owners], densities)
        rows, places = np.unique(owners, return_inverse=True)
        diluted = with_columns(
            hosts.select(["row", *"ijk", "domain", "category"]).take(rows),
            {
                name: np.bincount(places, values, len(rows)).astype(np.float64)
                for name, values in (("volume", volumes), ("tonnes", tonnes))
            },
        )
        stated = floats(hosts, "volume")[is_stated].sum() + volumes.sum()
        view = "SELECT $1 AS statement, * EXCLUDE (row) FROM diluted"
        return Result(
            {"statement_dilution": query(view, [self.statement], diluted=diluted)},
            private={
                _BY_ROW: diluted.select(["row", "volume", "tonnes"]),
                _TAKEN: waste.select(["row"]).filter(is_row),
                _UNWEIGHED: pa.table({"volume": [volumes[unweighed].sum()], "stated": [stated]}),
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

    def tonnes_with(self, context: Context, row: int) -> float:
        """The waste that goes with one row of `blocks`."""
        diluted = context.stacked([self], _BY_ROW)
        return floats(diluted, "tonnes")[diluted["row"].to_numpy() == row].sum() if diluted else 0.0

    def beside(self, context: Context, chunks: Iterator[pa.Table]) -> Iterator[pa.Table]:
        """The chunks of `blocks` with the waste of each row, and whether it is itself waste."""
        diluted, taken = (context.stacked([self], name) for name in (_BY_ROW, _TAKEN))
        start = 0
        for blocks in chunks:
            rows = start + np.arange(len(blocks))
            volumes, tonnes = np.zeros((2, len(blocks)))
            is_taken = np.zeros(len(blocks), np.bool_)
            if len(diluted):
                here = diluted.filter(np.isin(diluted["row"].to_numpy(), rows))
                places = here["row"].to_numpy() - start
                volumes[places], tonnes[places] = floats(here, "volume"), floats(here, "tonnes")
                is_taken = np.isin(rows, taken["row"].to_numpy())
            start += len(blocks)
            yield with_columns(
                blocks, {WASTE_VOLUME: volumes, WASTE_TONNES: tonnes, IS_TAKEN: is_taken}
            )


class GuardWasteDensity(Guard):
    checks_data = False

    dilution: FindDilution

    @property
    def title(self) -> str:
        return f"check the density of the waste of {self.dilution.statement}"

    def stops(self, context: Context) -> Iterator[Fault]:
        for row in context.stacked([self.dilution], _UNWEIGHED).to_pylist():
            if row["volume"] > _MOST_UNWEIGHED * row["stated"]:
                yield Fault(
                    f"{row['volume']:,.0f} m³, or {row['volume'] / row['stated']:.0%} of what the "
                    f"shape '{self.dilution.terms.inside}' takes, are waste in no domain or "
                    "without a density, and are stated as dilution",
                    "Give the statement that rock's density in t/m3, as in  waste_density: 2.7",
                    path=("statements", self.dilution.statement, "shape"),
                )


def plan_dilution(plan: Plan, name: str, terms: Terms) -> FindDilution | None:
    """A vein has its own dilution, to a least mining width."""
    model = plan.spec.block_model
    if not terms.is_of_a_shape or plan.spec.vein or model is None:
        return None
    density = plan.spec.statements[name].waste_density
    if density is None and isinstance(model.density, int | float):
        density = model.density
    limits = filter(None, (terms.inside, terms.outside, terms.between))
    blocks = plan.columns(
        "blocks", *"ijkxyz", "domain", "volume", "density", terms.categorization, *limits
    )
    (shape,) = plan.columns("blocks", str(terms.between or terms.inside)).steps.values()
    plan.add(dilution := FindDilution(name, terms, shape, density, blocks))
    plan.add(GuardWasteDensity(dilution))
    return dilution
