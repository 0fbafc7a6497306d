"""A narrow vein, studied in its own plane."""

from studyengine.spec.base import Model


class Vein(Model):
    pass
