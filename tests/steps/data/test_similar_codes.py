"""Codes that may or may not be one stop a statement that names only one of them."""

import pytest

from tests.steps.data.test_values import offered

SPEC = """
data: {points: {p: {file: points.csv, x: x, y: y, z: z}}}
variables: {cu: {column: cu, unit: "%"}}
block_model:
  origin: [0, 0, 0]
  size: [10, 10, 10]
  count: [2, 1, 1]
  density: 2.5
  imports:
    old:
      file: model.csv
      order: gslib
      columns: {grade: {column: cu, unit: "%"}, rock: {column: rock, type: category}}
estimators: {old_cu: {method: imported, variable: cu, column: grade}}
categorizations: {classes: {method: rules, estimator: old_cu, inferred: "CONDITION"}}
statements: {main: {categorization: classes, grades: {cu: old_cu}, cutoff: {grade: cu, at: 0}}}
"""


@pytest.mark.parametrize(("code", "other"), [("1.1", "1.10"), ("1-2", "1_2"), ("QZV", "QZ/V")])
@pytest.mark.parametrize("are_one", [True, False])
def test_either_line_settles_similar_codes(study, code, other, are_one):
    spec = SPEC.replace("CONDITION", f"rock = '{code}'")
    study.write(spec, points="x,y,z,cu; 5,5,10,1; 15,5,10,1", model=f"cu,rock; 1,{code}; 1,{other}")
    fault = study.fault()
    assert f"test  rock in ('{code}', '{other}')" in fault
    if are_one:
        study.edit(f"rock = '{code}'", f"rock in ('{code}', '{other}')")
    else:
        study.edit("type: category", f"type: category, {offered(fault, 'genuine')}")
    tonnes = study.run().value("SELECT sum(tonnes) FROM blocks WHERE classes = 'inferred'")
    assert tonnes == (5000 if are_one else 2500)
