"""The sources of a cascade's uncertainty."""

from studyengine.spec.base import Model


class SourceAnalysis(Model):
    pass
