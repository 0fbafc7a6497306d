"""Blasts, phases and other groups of blocks."""

from studyengine.spec.base import Model


class BlockGroups(Model):
    pass
