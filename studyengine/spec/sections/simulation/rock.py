"""A simulated block as rock: in a vein, as thick as it is simulated, and perhaps diluted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from studyengine.faults import Fault, listed
from studyengine.spec.sections.simulation.outcomes import Tonnage, tonnage, tonnage_faults
from studyengine.spec.sections.volumes.vein import Dilution

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


@dataclass(frozen=True)
class Rock:
    tonnage: Tonnage
    is_weighed: bool  # If not, volumes stand for tonnes.
    metres_per_unit: float
    dilution: Dilution | None
    wall_grades: dict[str, float]  # by accumulation

    @property
    def size(self) -> str:
        """The column of `blocks` that is the same in every realization."""
        return "area" if self.tonnage.thickness else "volume"


def rock_of(spec: "Spec", variables: Sequence[str], *, diluted: bool | None) -> Rock:
    dilution, walls = None, {}
    if diluted and spec.vein and (dilution := spec.vein.dilution):
        accumulations = spec.vein.accumulations(spec)
        walls = {accumulations[grade]: value for grade, value in dilution.grades.items()}
    is_weighed = bool(spec.block_model and spec.block_model.density)
    return Rock(tonnage(spec, variables), is_weighed, spec.study.metres_per_unit, dilution, walls)


def rock_faults(spec: "Spec", variables: Sequence[str], *, diluted: bool | None) -> Iterator[Fault]:
    yield from tonnage_faults(spec, variables, ("simulation",))
    has_dilution, path = bool(spec.vein and spec.vein.dilution), ("diluted",)
    if has_dilution and diluted is None:
        message = "the vein has a dilution, and nothing says whether it applies here"
        yield Fault(message, "Add diluted: true, or diluted: false for the vein alone.")
    elif diluted and not has_dilution:
        yield Fault("nothing says how to dilute", "Add vein.dilution, or remove this.", path=path)
    elif diluted and spec.block_model and spec.block_model.density is None:
        yield Fault("dilution mixes tonnes", "Give the block model a density.", path=path)
    elif diluted and (plain := [it for it in variables if not spec.variables[it].is_of_intercepts]):
        message = f"only accumulations can be diluted, and the simulation has {listed(plain)}"
        yield Fault(message, "Simulate the thickness and the accumulations.", path=path)
