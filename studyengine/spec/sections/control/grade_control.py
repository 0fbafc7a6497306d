"""A study of grade control."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from studyengine.faults import Fault
from studyengine.spec.base import BlockGroupsName, GradeName, Positive, invalid
from studyengine.spec.expressions import Columns
from studyengine.spec.sections.by_domain import ByDomain, lacking_domains
from studyengine.spec.sections.control.metal import SimulatedMetal

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

LEVELS = {"p10": 0.1, "p50": 0.5, "p90": 0.9}
STATISTICS = ("mean", "std", "cv", *LEVELS)
MISTAKES = ("ore_loss", "dilution")


class GradeControl(SimulatedMetal):
    blasts: BlockGroupsName | None = None
    """The block group that names each block's blast."""
    phases: BlockGroupsName | None = None
    """The block group that names each block's phase."""
    estimator: GradeName | None = None
    """The mine's own estimate, to set against the realizations. It needs a cutoff."""
    cutoff: ByDomain[Positive] | None = None
    """The mine's cut-off, or one for each domain. A block at exactly this grade is ore."""

    @model_validator(mode="after")
    def _compares_at_a_cutoff(self) -> Self:
        if (self.estimator is None) != (self.cutoff is None):
            message = "the mine's estimate is compared at its cut-off"
            raise invalid(message, "Give both 'estimator' and 'cutoff', or neither.")
        return self

    def columns(self, name: str, spec: "Spec") -> Columns:
        """What it adds to `blocks`."""
        numbers = ["grade", *(f"metal_{it}" for it in STATISTICS)]
        if self.estimator:
            numbers += ["probability", *MISTAKES]
        texts: Columns = {f"{name}_quadrant": "VARCHAR"} if self.estimator else {}
        return {**{f"{name}_{it}": "DOUBLE" for it in numbers}, **texts}

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from self.metal_faults(spec, self.estimator, ("estimator",))
        yield from lacking_domains(spec, self.cutoff, ("cutoff",))
