"""Random numbers that depend on their key alone: never on threads, chunks or what came before."""

import hashlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Streams:
    key: tuple[int | str, ...]

    def of(self, *more: int | str) -> "Streams":
        return Streams((*self.key, *more))

    def generator(self, *more: int | str) -> np.random.Generator:
        """A new generator each time, so the same key gives the same numbers again."""
        text = "\0".join(str(part) for part in (*self.key, *more))
        entropy = int.from_bytes(hashlib.sha256(text.encode()).digest(), "big")
        return np.random.Generator(np.random.PCG64(entropy))
