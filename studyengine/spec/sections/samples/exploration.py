"""Statistics that help to choose domains."""

from studyengine.spec.base import Model


class Exploration(Model):
    pass
