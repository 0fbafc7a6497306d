"""The run that the report measures its changes from."""

from studyengine.spec.base import Model, Text


class Changes(Model):
    since: Text
    """The earlier run: its label, or its number."""
    results: Text | None = None
    """The results folder that holds it, relative to the spec, if it is not this study's."""
    attribute: bool = False
    """Whether to apply the changes one at a time, and show what each did to the first statement."""
