"""Guards: steps that stop a run whose figures would rest on a question that the data leave open."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar

from studyengine.faults import Fault, refuse
from studyengine.steps.step import Context, Result, Step


class Guard(Step):
    """No result rests on a guard. So all of them are tried, and their stops are reported together.

    One that needs estimates sets `checks_data` to false, which keeps it out of `check`.
    """

    checks_data = True
    # Whether its stop means that samples are in the wrong place, which misleads the other guards.
    doubts_places: ClassVar[bool] = False

    def compute(self, context: Context) -> Result:
        refuse(self.stops(context))
        return Result()

    @abstractmethod
    def stops(self, context: Context) -> Iterator[Fault]:
        """Each says how much is at stake, and its remedy gives the line that settles it."""
