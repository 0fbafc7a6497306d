"""The values of the variables that no column holds."""

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.mineralogy import unmix
from studyengine.spec.sections.samples.minerals import mineralogies
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.evaluation import formula_values
from studyengine.steps.tables import column, floats


def matrix(table: pa.Table, names: Iterable[str]) -> Floats:
    return np.column_stack([floats(table, name) for name in names])


def derived_values(name: str, variables: Mapping[str, Variable], table: pa.Table) -> pa.Array:
    if (mineral := variables[name].mineral) is None:
        return formula_values(name, variables[name], table)
    mineralogy = mineralogies(variables)[mineral.total]
    contents = unmix(mineralogy.responses, matrix(table, mineralogy.assays))
    return column(contents[:, list(mineralogy.minerals).index(name)])
