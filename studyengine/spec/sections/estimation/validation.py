"""Ways to test an estimator."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from studyengine.faults import Fault
from studyengine.spec.base import EstimatorName, Model
from studyengine.spec.sections.estimation.estimators import Imported

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class CrossValidation(Model):
    estimator: EstimatorName
    """The estimator to test."""
    leave_out: Literal["sample", "hole"]
    """What is withheld while each composite is estimated: itself, or its whole hole."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if isinstance(spec.estimators[self.estimator], Imported):
            message = "imported values cannot be estimated again with samples left out"
            remedy = "Remove this. They are compared with the composites in any case."
            yield Fault(message, remedy, path=("estimator",))


class NeighborhoodAnalysis(Model):
    estimator: EstimatorName
    """The kriging estimator whose neighbourhood is varied."""
