"""An imputation against the real duplicates, hidden from it in turn, and against the variogram."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.geostat.imputation.duplicates import held_out
from studyengine.geostat.imputation.inequalities import Inequality
from studyengine.geostat.imputation.measures import ShortLags, coverage, relative_error
from studyengine.geostat.imputation.neighbors import stretched
from studyengine.geostat.simulation.streams import Streams
from studyengine.steps.imputation.doubts import inequality_doubts, pair_doubts
from studyengine.steps.imputation.fitting import FitErrors, Fitted
from studyengine.steps.imputation.imputed import Imputed
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, rows_table, table_of

_DRAWS, _INTERVAL = 49, 0.8


class _Summary(NamedTuple):
    imputation: str
    variable: str
    samples: int
    pairs: int
    components: int
    bias: float
    error: float
    imputed_error: float
    coverage: float
    mean_ratio: float
    variogram_ratio: float


class CheckImputation(Step):
    is_reviewed = True

    imputed: Imputed
    fit: FitErrors
    inequalities: dict[str, Inequality]
    seed: int

    @property
    def title(self) -> str:
        return f"check the imputation {self.fit.name}"

    def compute(self, context: Context) -> Result:
        fitted, name = self.fit.fitted(context), self.fit.name
        data, random = fitted.data, Streams((self.seed, "held out", name)).generator()
        hidden = held_out(data, fitted.mixture, [*self.inequalities.values()], random, _DRAWS)
        found = [
            self._of_variable(context, fitted, index, hidden[:, :, index])
            for index in range(len(self.fit.variables))
        ]
        holes = fitted.table["hole"].take(fitted.rows)
        findings = [
            *pair_doubts(name, self.fit.variables, data),
            *inequality_doubts(name, self.inequalities, data, holes),
        ]
        views = {view: pa.concat_tables(it[view] for it in found) for view in found[0]}
        return Result(views, findings=findings)

    def _of_variable(
        self, context: Context, fitted: Fitted, index: int, hidden: Floats
    ) -> dict[str, pa.Table]:
        data, variable = fitted.data, self.fit.variables[index]
        about = {"imputation": self.fit.name, "variable": variable}
        originals, duplicates = data.originals[:, index], data.duplicates[:, index]
        is_known, is_pair = ~np.isnan(originals), ~np.isnan(duplicates - originals)
        first, second, hidden = (
            originals[is_pair],
            duplicates[is_pair],
            hidden[:, is_pair[data.is_paired]],
        )
        rows = fitted.rows[is_known]
        values = self.imputed.values(context, variable, range(self.imputed.count))[rows]
        points = stretched(coordinates(fitted.table)[rows], self.fit.model(context, variable))
        lags, logs = ShortLags.of(points), data.scales[index].logs
        gamma = lags.gamma(logs(originals[is_known]))
        gammas = np.array([lags.gamma(logs(it)) for it in values.T])
        summary = _Summary(
            self.fit.name,
            variable,
            len(rows),
            len(first),
            len(fitted.mixture.shares),
            _ratio(second.mean(), first.mean()) - 1,
            relative_error(first, second),
            relative_error(first, hidden),
            coverage(second, hidden, _INTERVAL),
            _ratio(values.mean(), originals[is_known].mean()),
            _ratio(gammas[:, 0].mean(), gamma[0]),
        )
        # The quantile of all the draws at the rank of each real duplicate.
        ranks = second.argsort(kind="stable").argsort()
        pairs = {"composite": fitted.rows[is_pair] + 1, "original": first, "duplicate": second}
        pairs |= {"imputed": hidden[0], "quantile": np.quantile(hidden, (ranks + 0.5) / len(ranks))}
        curves = {"distance": lags.distances, "original": gamma, "imputed": gammas.mean(axis=0)}
        curves |= {"lowest": gammas.min(axis=0), "highest": gammas.max(axis=0)}
        return {
            "imputation_summaries": rows_table(_Summary, [summary]),
            "imputation_pairs": table_of(about | pairs),
            "imputation_variograms": table_of(about | curves),
        }


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else np.nan
