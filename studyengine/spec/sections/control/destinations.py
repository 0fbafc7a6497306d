"""Where each block is sent."""

from typing import TYPE_CHECKING

from studyengine.spec.base import Model
from studyengine.spec.expressions import Columns

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Destinations(Model):
    def columns(self, name: str, spec: "Spec") -> Columns:
        """What it adds to `blocks`."""
        return {}
