"""Estimation: a search chooses samples, and a method weighs them."""

from studyengine.geostat.estimation.driver import Method, cross_validate, estimate, total_weights
from studyengine.geostat.estimation.estimates import Estimates
from studyengine.geostat.estimation.inverse_distance import InverseDistance, NearestNeighbor
from studyengine.geostat.estimation.kriging import Kriging
from studyengine.geostat.estimation.large_systems import NeighborhoodTooLargeError
from studyengine.geostat.estimation.samples import Samples
from studyengine.geostat.estimation.search import SearchPass

__all__ = [
    "Estimates",
    "InverseDistance",
    "Kriging",
    "Method",
    "NearestNeighbor",
    "NeighborhoodTooLargeError",
    "Samples",
    "SearchPass",
    "cross_validate",
    "estimate",
    "total_weights",
]
