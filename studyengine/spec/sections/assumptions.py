"""The stops that an author may knowingly go past."""

from typing import Annotated

from pydantic import AfterValidator

from studyengine.spec.base import Model, Text, invalid

_PLACEHOLDER = "REASON"
_NO_REASONS = ("", _PLACEHOLDER.lower(), "true", "false", "yes", "no", "sí", "si", "ok")


def _written(reason: str) -> str:
    if reason.strip(" .").lower() in _NO_REASONS or not any(map(str.isalpha, reason)):
        raise invalid("the reason is still to be written", "Say why. The report prints it.")
    return reason


Reason = Annotated[Text, AfterValidator(_written)]


class Assumptions(Model):
    """Each key is a review check that stops a statement, and its value is the reason to go on."""

    data_outside_model: Reason | None = None
    """Why the grid may leave out part of a domain, or of its data."""
    possible_air: Reason | None = None
    """Why what lies above the data, or beyond the topography's edge, is rock."""
    solid_volume: Reason | None = None
    """Why the volume of a domain's blocks may differ from that of its shape."""
    unusual_density: Reason | None = None
    """Why a density that no usual rock has is right, as for peat or diatomite."""
    stated_without_grade: Reason | None = None
    """Why blocks that lack an estimate of a stated or priced metal hold none of it."""
    pit_at_grid_side: Reason | None = None
    """Why the grid may hold up an optimal pit."""

    @property
    def reasons(self) -> dict[str, str]:
        return self.model_dump(exclude_none=True)


def assuming(check: str) -> str:
    """The end of a stop's remedy."""
    return f"Or go on knowingly, with your reason:  assumptions: {{{check}: {_PLACEHOLDER}}}"
