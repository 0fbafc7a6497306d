"""Fitting a nugget and nested structures to experimental variograms."""

from studyengine.geostat.variography.fitting.fit import Fit, fit_model, fit_nugget
from studyengine.geostat.variography.fitting.lags import Lags
from studyengine.geostat.variography.fitting.unknowns import Wanted

__all__ = ["Fit", "Lags", "Wanted", "fit_model", "fit_nugget"]
