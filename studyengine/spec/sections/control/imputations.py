"""Imputation of duplicates."""

from studyengine.spec.base import Model


class Imputation(Model):
    pass
