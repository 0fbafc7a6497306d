"""What blocks earn at each destination. Arrays in, arrays out.

profit = metal × recovery × net price − tonnes × cost, with the recovery and the cost of the zone
that the realization gives the block. The best destination has the highest mean profit.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.steps.control.reading import Chunk


class Choice(NamedTuple):
    expected: Floats  # [destination, block]
    probability: Floats  # [destination, block], that it earns most
    most: Floats  # [block, realization]: the profit, had the realization been known
    crossed: Floats  # [block, realization]: the profit, choosing by the other half of them


@dataclass(frozen=True)
class Tariff:
    """As [destination, zone]."""

    revenues: list[list[float]]  # for a tonne of contained metal
    costs: list[list[float]]  # for a tonne of rock

    def profit(self, chunk: Chunk, destinations: Integers | int) -> Floats:
        """As [block, realization], which `destinations` are broadcast to."""
        revenue, cost = (
            np.array(it)[destinations, chunk.zones] for it in (self.revenues, self.costs)
        )
        return np.asarray(chunk.metal * revenue - chunk.tonnes * cost)

    def choice(self, chunk: Chunk) -> Choice:
        """One destination at a time, so that memory does not grow with their number."""
        places = range(len(self.costs))
        most, winners = np.full(chunk.metal.shape, -np.inf), np.zeros(chunk.metal.shape, np.int64)
        expected, halves = [], []
        # Halves of what a block has, so that no realization judges its own copy in a gap.
        turns = np.cumsum(chunk.is_drawn, axis=1)
        is_later = turns > turns[:, -1:] // 2
        for place in places:
            profit = self.profit(chunk, place)
            winners[profit > most] = place
            most = np.maximum(most, profit)
            expected.append(chunk.mean(profit))
            halves.append([chunk.mean(profit * it) for it in (~is_later, is_later)])
        by_earlier, by_later = np.argmax(halves, axis=0)[..., None]
        crossed = self.profit(chunk, np.where(is_later, by_earlier, by_later))
        probability = np.array([chunk.mean(winners == it) for it in places])
        return Choice(np.array(expected), probability, most, crossed)
