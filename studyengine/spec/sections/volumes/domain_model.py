"""How blocks get their domains where the geology is only logged."""

from studyengine.spec.base import Model


class DomainModel(Model):
    pass
