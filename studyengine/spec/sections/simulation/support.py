"""Change of support."""

from studyengine.spec.base import Model


class ChangeOfSupport(Model):
    pass
