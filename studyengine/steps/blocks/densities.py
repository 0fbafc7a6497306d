"""The guard against densities that no rock has, such as a tonnage factor in cubic feet a ton."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, SpecPath
from studyengine.geostat.arrays import Floats
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.assumptions import assuming
from studyengine.spec.sections.volumes.block_model import DENSEST_METAL
from studyengine.steps.evaluation import numbers_from
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import floats, is_in
from studyengine.units import ROCK_DENSITIES, TONNAGE_FACTORS, likely_density_unit

_CHECK = "unusual_density"
_PATH = ("block_model", "density")
# No whole domain is denser than pure magnetite or arsenopyrite, and tonnage factors start at 7.
_DENSEST_DOMAIN = 6.5
_TOLERATED = 0.01  # of a domain's tonnes or volume, since a regression strays in a few blocks


class GuardGivenDensities(Guard):
    unusual: list[tuple[SpecPath, float]]

    @property
    def title(self) -> str:
        return "check the given densities"

    def stops(self, context: Context) -> Iterator[Fault]:
        for path, density in self.unusual:
            yield _fault(f"a density of {density:g} t/m3 is that of no usual rock", density, path)


class GuardComputedDensities(Guard):
    checks_data = False

    blocks: Columns
    expressions: dict[str, str]  # by domain

    @property
    def title(self) -> str:
        return "check the computed densities"

    def stops(self, context: Context) -> Iterator[Fault]:
        # For each domain: the volume and the tonnes of all its blocks, and of the unusual ones.
        sums = {domain: np.zeros((2, 2)) for domain in self.expressions}
        for blocks in self.blocks.chunks(context):
            for domain, expression in self.expressions.items():
                rows = blocks.filter(is_in(blocks, "domain", [domain]))
                density, volume = densities_from(expression, rows), floats(rows, "volume")
                unusual = (density < ROCK_DENSITIES[0]) | (density > ROCK_DENSITIES[1])
                for row, chosen in enumerate((density > 0, (density > 0) & unusual)):
                    sums[domain][row] += volume[chosen].sum(), (volume * density)[chosen].sum()
        for domain, (whole, odd) in sums.items():
            if (odd > _TOLERATED * whole).any():
                mean = odd[1] / odd[0]
                message = (
                    f"the density is that of no usual rock in {odd[0] / whole[0]:.0%} of the "
                    f"volume of {domain}, where it averages {mean:.4g} t/m3"
                )
                yield _fault(message, mean, _PATH, self.expressions[domain])


def densities_from(expression: str, blocks: pa.Table) -> Floats:
    return numbers_from(expression, blocks, _PATH)


def _fault(message: str, value: float, path: SpecPath, expression: str | None = None) -> Fault:
    remedy = "Give it in t/m3, also where lengths are in feet."
    if likely := likely_density_unit(value):
        unit, density = likely
        ratio = float(f"{value / density:.3g}")
        message += f": if that is {unit}, the tonnes are {ratio:,g} times the true ones"
        converted = f"{density:.4g}"
        if expression and unit in TONNAGE_FACTORS:
            converted = f"{density * value:.6g} / ({expression})"
        elif expression:
            converted = f"{density / value:.6g} * ({expression})"
        remedy = f"{value:.4g} {unit} is {density:.4g} t/m3. If so, write  {path[-1]}: {converted}"
    if 0 < value < DENSEST_METAL:
        remedy += f"\n  {assuming(_CHECK)}"
    return Fault(message, remedy, path=path)


def _unusual(given: dict[SpecPath, float | str]) -> Iterator[tuple[SpecPath, float]]:
    """Of numbers, and of expressions that read no column."""
    for path, density in given.items():
        if isinstance(density, str):
            density = float(densities_from(density, pa.table({"row": [0]}))[0])
        if density < ROCK_DENSITIES[0] or density > _DENSEST_DOMAIN:
            yield path, density


def plan_guards(plan: Plan, densities: dict[str, float | str], blocks: Columns) -> None:
    assert plan.spec.block_model
    by_domain = isinstance(plan.spec.block_model.density, dict)
    computed = {
        domain: given
        for domain, given in densities.items()
        if isinstance(given, str) and columns_in(given)
    }
    given: dict[SpecPath, float | str] = {
        (*_PATH, domain) if by_domain else _PATH: density
        for domain, density in densities.items()
        if domain not in computed
    }
    for name, shell in plan.spec.shells.items():
        if shell.optimal_pit:
            given["shells", name, "optimal_pit", "waste_density"] = shell.optimal_pit.waste_density
    if unusual := list(_unusual(given)):
        plan.guard_statements(GuardGivenDensities(unusual), unless=_CHECK)
    if computed:
        plan.guard_statements(GuardComputedDensities(blocks, computed), unless=_CHECK)
