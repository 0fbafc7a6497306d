"""Estimates that rest on more than composites: a drift, a surface, an imported model."""

import numpy as np
import pytest

import studyengine
from studyengine.audit.explaining.text import lines
from tests.studies import Study

SPEC = """
data:
  points:
    cores: {file: points.csv, x: x, y: y, z: z}
variables:
  cu: {column: cu, unit: "%"}
block_model:
  origin: [0, 0, 0]
  size: [10, 10, 10]
  count: [2, 1, 1]
  density: 2
  imports:
    old: {file: old.csv, x: x, y: y, z: z, columns: {cu_old: {column: cu, unit: "%"}}}
variograms:
  cu: {variable: cu, model: {nugget: 0.1, structures: [{type: spherical, sill: 1, ranges: 60}]}}
searches:
  flat: {radii: [30, 30, 2]}
estimators:
  drifting:
    method: external_drift_kriging
    variable: cu
    variogram: cu
    discretization: [2, 2, 1]
    drift: {depth: {samples: 20 - z}}
  tilted: {method: inverse_distance, variable: cu, passes: [flat], follow_surface: dip.obj}
  previous: {method: imported, variable: cu, column: cu_old}
"""
# The first two lie on the surface z = x, as the first block's centre does. The third is level.
POINTS = "x,y,z,cu; 0,5,0,1; 15,5,15,2; 12,5,5,7; 3,9,18,4"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("methods"))
    (study.folder / "dip.obj").write_text("v -90 -90 -90\nv 90 -90 90\nv 0 90 0\nf 1 2 3\n")
    return study.write(SPEC, points=POINTS, old="x,y,z,cu; 5,5,5,0.8; 15,5,5,0.9").run()


def explained(study, name):
    answer = studyengine.explain(study.out, block=(0, 0, 0), estimator=name)
    assert answer.reproduces
    return answer.parts[0].estimates[0], "\n".join(lines(answer))


def test_the_weights_of_an_external_drift_give_the_drift_at_the_block(study):
    estimate, _ = explained(study, "drifting")
    heights = {1: 0, 2: 15, 7: 5, 4: 18}
    weights, values = np.array([(it.weight, it.value) for it in estimate.used]).T
    assert weights.sum() == pytest.approx(1)
    assert weights @ [heights[it] for it in values] == pytest.approx(5)
    assert weights @ values == pytest.approx(estimate.stored)


def test_the_ellipsoid_is_the_one_tilted_to_the_surface(study):
    estimate, _ = explained(study, "tilted")
    assert sorted(it.value for it in estimate.used) == [1, 2]
    assert np.abs(estimate.axes[2]) == pytest.approx([0.5**0.5, 0, 0.5**0.5])


def test_an_imported_estimate_names_its_column(study):
    estimate, text = explained(study, "previous")
    assert (estimate.stored, estimate.used) == (0.8, [])
    assert "Imported from the column cu_old" in text
