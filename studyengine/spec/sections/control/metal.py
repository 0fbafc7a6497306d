"""The simulated grade that grade control and destinations both read."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from studyengine.faults import Fault, SpecPath, listed, suggestion
from studyengine.spec.base import ColumnName, Model, SimulationName
from studyengine.spec.sections.resources.grades import grades_of
from studyengine.spec.sections.simulation.outcomes import Outcome, outcomes, unknown_outcome
from studyengine.units import GRADE_UNITS, mass_fraction

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class SimulatedMetal(Model):
    simulation: SimulationName
    """Whose realizations to read: a plain simulation, or a cascade."""
    grade: ColumnName | None = None
    """A simulated variable, or a formula of them. Required if the simulation has several."""

    def _gradable(self, spec: "Spec") -> dict[str, Outcome]:
        """No equivalent grade: its factors would follow the block's domain, not its zone."""
        known = outcomes(spec, spec.simulations[self.simulation].names)
        return {name: it for name, it in known.items() if it.kind in ("simulated", "formula")}

    def outcome(self, spec: "Spec") -> Outcome:
        return self._gradable(spec)[self.grade or spec.simulations[self.simulation].names[0]]

    def metal_faults(self, spec: "Spec", estimator: str | None, path: SpecPath) -> Iterator[Fault]:
        """`path` is that of the mine's estimator."""
        variables = spec.simulations[self.simulation].names
        if spec.block_model is None or any(name not in spec.variables for name in variables):
            return  # The simulation reports its own fault.
        if spec.simulations[self.simulation].realizations < 2:
            message, remedy = "one realization has no spread", "Simulate more, such as 100."
            yield Fault(message, remedy, path=("simulation",))
        if spec.vein:
            message = "this needs blocks of fixed tonnes, and a vein's vary with its thickness"
            yield Fault(message, "Use 'uncertainties', which follows the simulated thickness.")
        elif spec.block_model.density is None:
            yield Fault("metal needs tonnes", "Give the block model a density.")
        elif self.grade is None and len(variables) > 1:
            message = f"'{self.simulation}' simulates several variables"
            yield Fault(message, f"Add 'grade', naming one of: {listed(self._gradable(spec))}.")
        elif self.grade and self.grade not in self._gradable(spec):
            yield from unknown_outcome(self.grade, self._gradable(spec), ("grade",))
        elif mass_fraction((outcome := self.outcome(spec)).unit) is None:
            message = f"'{outcome.name}' is in '{outcome.unit}', which gives no contained metal"
            yield Fault(message, f"Its unit must be one of: {listed(GRADE_UNITS)}.")
        elif estimator:
            yield from _unlike(spec, estimator, outcome, path)


def _unlike(spec: "Spec", estimator: str, outcome: Outcome, path: SpecPath) -> Iterator[Fault]:
    grades, remedy = grades_of(spec), f"Name an estimate of '{outcome.name}'."
    if (grade := grades.get(estimator)) is None:
        message = f"there is no grade named '{estimator}'"
        yield Fault(message, suggestion(estimator, grades), path=path)
    elif grade.measures not in (None, outcome.name):
        yield Fault(f"'{estimator}' estimates '{grade.measures}'", remedy, path=path)
    elif grade.ratio or mass_fraction(grade.unit) != mass_fraction(outcome.unit):
        yield Fault(f"'{estimator}' is not a grade in '{outcome.unit}'", remedy, path=path)
