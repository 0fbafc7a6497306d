"""Turning bands: unconditional fields, conditioned by kriging or cokriging their residuals."""

from studyengine.geostat.simulation.bands.conditioning import Simulated, condition
from studyengine.geostat.simulation.bands.driver import TurningBands, simulate_by_bands
from studyengine.geostat.simulation.bands.fields import unconditional

__all__ = ["Simulated", "TurningBands", "condition", "simulate_by_bands", "unconditional"]
