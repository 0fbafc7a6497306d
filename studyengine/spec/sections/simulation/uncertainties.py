"""What to ask of a simulation."""

from studyengine.spec.base import Model


class Uncertainty(Model):
    def columns(self, name: str) -> list[str]:
        """What it adds to `blocks`."""
        return []
