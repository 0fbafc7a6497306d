"""Selectivity by several methods, side by side."""

from studyengine.spec.base import Model


class SelectivityComparison(Model):
    pass
