"""Fitting a nugget and nested structures to experimental variograms."""

from studyengine.geostat.variography.fitting.fit import Fit, fit_nugget
from studyengine.geostat.variography.fitting.lags import Lags
from studyengine.geostat.variography.fitting.matrices import (
    JointFit,
    Pair,
    fit_coregionalization,
    fit_nuggets,
)
from studyengine.geostat.variography.fitting.simplifying import POOR_MISFIT, fit_model
from studyengine.geostat.variography.fitting.unknowns import Wanted

__all__ = [
    "POOR_MISFIT",
    "Fit",
    "JointFit",
    "Lags",
    "Pair",
    "Wanted",
    "fit_coregionalization",
    "fit_model",
    "fit_nugget",
    "fit_nuggets",
]
