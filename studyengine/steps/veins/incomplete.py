"""The stop for a vein whose thickness rests on holes that did not cross it."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault, listed
from studyengine.steps.guard import Guard
from studyengine.steps.step import Context
from studyengine.steps.veins.intercepts import INTERCEPT, JOINED, VEIN_CORE, FindIntercepts
from studyengine.steps.veins.pieces import IS_INCOMPLETE

_MOST_INCOMPLETE = 0.1


class IncompleteIntercepts(Guard):
    intercepts: FindIntercepts

    @property
    def title(self) -> str:
        return "check the incomplete intercepts"

    def stops(self, context: Context) -> Iterator[Fault]:
        core = context.table(self.intercepts, VEIN_CORE, ["hole", INTERCEPT, IS_INCOMPLETE])
        core = core.filter(core[IS_INCOMPLETE].to_numpy() & (core[INTERCEPT].to_numpy() >= 0))
        count = len(np.unique(core[INTERCEPT].to_numpy()))
        if count > _MOST_INCOMPLETE * (total := context.length(self.intercepts, JOINED)):
            yield Fault(
                f"{count:,} of the {total:,} intercepts ({count / total:.0%}) are of holes that "
                f"start or end in the vein, such as {listed(core['hole'].unique().to_pylist(), 3)}"
                ", and so may be too thin",
                "Give the collars their 'depth', if the holes go on. Or add one line here:\n"
                "    incomplete: exclude   # leave them out\n"
                "    incomplete: keep      # take the thickness that they show",
                path=("vein", "drillholes"),
            )
