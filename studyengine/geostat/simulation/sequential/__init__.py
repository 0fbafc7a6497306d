"""Sequential Gaussian simulation."""

from studyengine.geostat.simulation.sequential.driver import simulate_sequentially
from studyengine.geostat.simulation.sequential.method import GROUP, Sequential, Simulated

__all__ = ["GROUP", "Sequential", "Simulated", "simulate_sequentially"]
