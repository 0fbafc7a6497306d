"""Studies that are valid but odd: their reports must show nothing empty and nothing untrue."""

import re

import numpy as np
import pytest

from studyengine.report.document import model
from studyengine.report.drawing.maps import grade_scale
from studyengine.report.sections import compose
from tests.report.test_wording import reported
from tests.studies import POINTS, Study

SPEC = """
variables:
  cu: {column: cu, unit: "%"}
  au: {column: au, unit: g/t}
domains:
  west: {polygon: [[0, 0], [40, 0], [40, 10], [0, 10]]}
  east: {polygon: [[40, 0], [90, 0], [90, 10], [40, 10]]}
block_model: {origin: [0, 0], size: [10, 10], count: [9, 1], thickness: 3, density: 2.5}
searches: {wide: {radii: 99, max_samples: 8}}
estimators: {id: {method: inverse_distance, each_variable: [cu, au], passes: [wide]}}
categorizations:
  by_data: {method: rules, estimator: cu_id, measured: x < 60, indicated: x < 80}
assumptions: {stated_without_grade: The east is barren.}
statements:
  open_pit:
    categorization: by_data
    grades: {cu: cu_id, au: au_id}
    cutoff: {grade: cu, at: 0.5}
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """Copper is the same everywhere, and the east has no gold assays."""
    rows = [f"{x + 0.6},5,0.7,{1.5 if x < 40 else ''}" for x in range(1, 90, 10)]
    study = Study(tmp_path_factory.mktemp("odd"))
    study.write(POINTS, SPEC, points=";".join(["x,y,cu,au", *rows]))
    return reported(study, compose)


def exhibits(report, caption):
    found = (it for it in report.body if isinstance(it, model.Table | model.Figure))
    return [it for it in found if it.caption.startswith(caption)]


def test_a_grade_on_a_break_has_the_colour_of_the_class_above():
    scale = grade_scale(np.linspace(0, 1, 50))
    for grade in (0.3, 0.6, 0.7):
        below, on, above = scale.norm([np.nextafter(grade, 0), grade, grade + 0.05])
        assert below == on == above


def test_a_constant_grade_has_a_readable_histogram_and_no_curve_or_ratio_of_spreads(report):
    (histograms,) = exhibits(report, "Histograms")
    assert {"0.4", "1.0"} <= set(re.findall(r">([\d.]+)</text>", histograms.svg))
    assert not exhibits(report, "Metal that a cap would remove")
    (means,) = exhibits(report, "Mean of the blocks")
    assert {row.cells[-1] for row in means.rows if row.style != "group"} == {"–"}


def test_a_total_of_unknown_metal_is_unknown(report):
    (table,) = exhibits(report, "Mineral Resource by domain")
    *_, east = (row for row in table.rows if row.style == "total")
    assert east.cells[-1] == "–"


def test_the_statement_gives_the_thickness_of_flat_blocks(report):
    (table,) = exhibits(report, "Mineral Resource at")
    assert "in blocks of 10 × 10 × 3\u00a0m" in " ".join(table.notes)


def test_the_greatest_distance_is_never_rounded_down(report):
    (facts,) = (it for it in report.summary if isinstance(it, model.Facts))
    assert "is over 4\u00a0m from a sample" in dict(facts.pairs)["Categorization"]  # 3.4 m
    (table,) = exhibits(report, "Data support")
    assert table.rows[0].cells[4] == "4"


def test_warnings_have_no_identifiers_and_no_empty_columns(report):
    (table,) = exhibits(report, "Warnings")
    assert [it.title for it in table.columns] == ["Finding"]
    said = " ".join(cell for row in table.rows for cell in row.cells)
    assert "“Negative estimates” was not made for Au by inverse distance · East" in said
    assert "“Open pit”" in said and "_" not in said
