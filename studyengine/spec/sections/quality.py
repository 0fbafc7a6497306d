"""Quality control of the assays: duplicates, reference materials and blanks."""

from studyengine.spec.base import Model


class QualityControl(Model):
    pass
