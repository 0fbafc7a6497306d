"""Guards: steps that stop a run whose figures would rest on a question that the data leave open."""

from abc import abstractmethod
from collections.abc import Iterator

from studyengine.faults import Fault, refuse
from studyengine.steps.step import Context, Result, Step


class Guard(Step):
    """No step reads a guard. So all of them are tried, and their stops are reported together.

    One that needs estimates sets `checks_data` to false, which keeps it out of `check`.
    """

    checks_data = True

    def compute(self, context: Context) -> Result:
        refuse(self.stops(context))
        return Result()

    @abstractmethod
    def stops(self, context: Context) -> Iterator[Fault]:
        """Each says how much is at stake, and its remedy gives the line that settles it."""
