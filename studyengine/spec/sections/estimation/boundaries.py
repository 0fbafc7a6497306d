"""Soft boundaries between domains."""

from studyengine.spec.base import Model


class SoftBoundary(Model):
    pass
