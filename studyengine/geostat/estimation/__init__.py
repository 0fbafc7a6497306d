"""Estimation: a search chooses samples, and a method weighs them."""

from studyengine.geostat.estimation.cokriging.driver import cokrige, cross_validate_cokriging
from studyengine.geostat.estimation.cokriging.model import Cokriging
from studyengine.geostat.estimation.driver import Method, cross_validate, estimate, total_weights
from studyengine.geostat.estimation.estimates import Estimates
from studyengine.geostat.estimation.inverse_distance import InverseDistance, NearestNeighbor
from studyengine.geostat.estimation.kriging import Kriging
from studyengine.geostat.estimation.masses import Masses
from studyengine.geostat.estimation.samples import Restriction, Samples
from studyengine.geostat.estimation.search.passes import SearchPass
from studyengine.geostat.estimation.systems.drift import Drift
from studyengine.geostat.estimation.systems.large_systems import NeighborhoodTooLargeError
from studyengine.geostat.estimation.targets import Targets

__all__ = [
    "Cokriging",
    "Drift",
    "Estimates",
    "InverseDistance",
    "Kriging",
    "Masses",
    "Method",
    "NearestNeighbor",
    "NeighborhoodTooLargeError",
    "Restriction",
    "Samples",
    "SearchPass",
    "Targets",
    "cokrige",
    "cross_validate",
    "cross_validate_cokriging",
    "estimate",
    "total_weights",
]
