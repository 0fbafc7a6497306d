"""The run that the report measures its changes from."""

from studyengine.spec.base import Model


class Changes(Model):
    pass
