"""Cells that are no measurement: each is settled, or stops with a line that settles it."""

import re

import numpy as np
import pytest
import xlsxwriter

import studyengine
from studyengine.steps.data.missing_codes import usual_codes
from tests.studies import HEAD, HOLES, POINTS

ORDINARY = [0.5, 0.9, 0.9, 1.4, 3] * 2


def assays(study, keys, *cells, name="v", header="v"):
    rows = ";".join(f"{n},0,{cell}" for n, cell in enumerate(cells))
    variables = f"variables: {{{name}: {{column: '{header}', {keys}}}}}"
    return study.write(POINTS, variables, points=f"x,y,{header};{rows}")


def values(study, name="v"):
    return study.run().column(f"SELECT {name} FROM samples ORDER BY x")


def offered(fault, key):
    """The first line of a remedy that starts with this key."""
    return re.search(rf"  ({key}: .*?)(  |$)", str(fault), re.MULTILINE)[1]


def paste(study, key, after="{column: 'v',"):
    return study.edit(after, f"{after} {offered(study.fault(), key)},")


def paste_units(study):
    return paste(study, "units", "file: points.csv,")


@pytest.mark.parametrize(
    "keys",
    ["", "negative: keep", "negative: below_detection, below_detection: half"],
)
def test_usual_codes_are_missing(study, keys):
    codes = [-9, -99, -999, -9999, -9.99, -999.25, -32768, 9999, 1e21, 1e31, -1e30, -3.4028235e38]
    singles = [f"{float(np.float32(code)):.9g}" for code in (-99.9, -999.99, 9999.99, -99999999)]
    assays(study, f"unit: g/t, {keys}", 1, 30, *codes, *singles)
    assert values(study) == [1, 30, *[None] * 16]
    assert study.findings("likely_missing_code", "row, count") == [(4, 16)]


@pytest.mark.parametrize(
    ("column", "certain", "doubtful"),
    [
        ([85, 99, 400, 999, 1200], [], []),
        ([-12, -9, 3], [], []),
        ([-150, -99, 80], [], []),
        ([-15, -999, 80], [-999], []),
        ([-150, *[-99] * 5, 80], [], [-99] * 5),
        ([2, 15, 99], [], [99]),
        ([2, 7000, 9999], [], [9999]),
        ([np.nan], [], []),
    ],
)
def test_a_code_stands_apart_from_the_other_values(column, certain, doubtful):
    column = np.array(column, dtype=float)
    found = usual_codes(column, may_be_negative=True)
    assert (list(column[found.certain]), list(column[found.doubtful])) == (certain, doubtful)


@pytest.mark.parametrize(("key", "last"), [("missing", None), ("genuine", 99)])
def test_a_bonanza_of_99_is_for_the_author_to_judge(study, key, last):
    assert values(paste(assays(study, "unit: g/t", 2, 15, 99), key)) == [2, 15, last]


@pytest.mark.parametrize(
    ("name", "unit", "cells"),
    [
        ("nsr", "$/t", [-40, -9, 12.5]),
        ("loi", "'%'", [-2.1, 0.3, 9]),
        ("recovery", "'%'", [85, 99, 104]),
        ("zone", "''", [1, 2, 999]),
        ("density", "kg/m3", [2650, 2700, 2900]),
    ],
)
def test_what_is_no_grade_needs_no_line(study, name, unit, cells):
    assert values(assays(study, f"unit: {unit}", *cells, name=name), name) == cells


def test_a_negative_grade_stops_until_its_meaning_is_given(study):
    assays(study, "unit: '%'", 1, -0.5, -0.5)
    assert "negative grade of v (2 of 3 rows)" in study.fault()
    assert values(paste(study, "negative")) == [1, None, None]


@pytest.mark.parametrize(
    ("unit", "header", "cells", "expected"),
    [
        ("'%'", "v", [3000, 50], [0.3, 0.005]),
        ("'%'", "Cu ppm", [30, 5], [0.003, 0.0005]),
        ("g/t", "Ag oz/tc", [1, 2], [34.2857143, 68.5714286]),
        ("t/m3", "v", [2650, 2700], [2.65, 2.7]),
        ("t/m3", "v", [12.5, 10], [2.5629541, 3.2036927]),
        ("t/m3", "v", [160, 170], [2.5629541, 2.7231388]),
        ("t/m3", "v", [0.12, 0.7], [0.12, 0.7]),
    ],
)
def test_another_unit_stops_and_the_offered_line_settles_it(study, unit, header, cells, expected):
    assays(study, f"unit: {unit}", *cells, header=header)
    if cells == expected:  # peat, for which the last line is meant
        study.edit("points.csv,", "points.csv, units: {v: t/m3},")
    else:
        paste_units(study)
    assert values(study) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("header", "metres"),
    [("Width (ft)", 3.048), ("W_cm", 0.1), ("ANCHOCM", 0.1), ("Potencia (pulg)", 0.254)],
)
def test_a_length_in_another_unit_stops_and_is_converted(study, header, metres):
    assays(study, "unit: m", 10, header=header)
    assert values(paste_units(study)) == [pytest.approx(metres)]


@pytest.mark.parametrize("header", ["Width in m", "Width in vein", "Ancho (mts)", "DRIFT"])
def test_a_length_in_the_specs_unit_needs_no_line(study, header):
    assert values(assays(study, "unit: metres", 10, header=header)) == [10]


@pytest.mark.parametrize("codes", [[8888], [99998], [9.999], [5000], [7777, 8888]])
def test_a_repeated_value_far_above_the_rest_is_doubtful(codes):
    column = np.array([*np.linspace(0.5, 1.5, 95), *codes * 5])
    assert list(column[usual_codes(column, may_be_negative=False).doubtful]) == codes * 5


def test_over_limits_and_nuggets_are_no_codes():
    rng = np.random.default_rng(1)
    for _ in range(200):
        gold = np.round(rng.lognormal(0, 2, 300), 2)
        for column in (gold, np.repeat(gold, 2), np.minimum(gold, 10), np.minimum(gold, 100)):
            assert not usual_codes(column, may_be_negative=False).doubtful.any()


@pytest.mark.parametrize(
    ("poor", "stops"),
    [(np.linspace(0.5, 1.5, 12), True), (np.linspace(10, 90, 12), False), ([1] * 12, False)],
)
def test_holes_in_per_cent_stop_and_barren_holes_do_not(study, poor, stops):
    holes = {"A": poor, "B": np.linspace(5000, 15000, 12), "C": np.linspace(4000, 9000, 12)}
    rows = (f"{hole},{n},{ord(hole)},{v}" for hole in holes for n, v in enumerate(holes[hole]))
    variables = "variables: {v: {column: v, unit: ppm}}"
    study.write(POINTS, variables, points=f"h,x,y,v;{';'.join(rows)}")
    study.edit("file: points.csv,", "file: points.csv, hole: h,")
    if stops:
        assert "assays of: A\n" in study.fault()
        paste_units(study)
    assert len(values(study)) == 36


def test_a_doubt_comes_with_the_other_stops_and_nothing_passes_it(study):
    tests = "a: {formula: \"c = 'Tm'\", unit: ''}, b: {formula: \"c = 'TM'\", unit: ''}"
    variables = "variables: {v: {column: v, unit: '%'}, c: {column: c, type: category}, "
    study.write(POINTS, f"{variables}{tests}}}", points="x,y,v,c; 0,0,1,Tm; 1,0,-1,TM; 2,0,2,TM")
    assert [fault.file for fault in study.faults()] == ["points.csv", "study.yaml"]
    study.edit("'TM'", "'Tm'")
    for command in (studyengine.check, studyengine.fit, studyengine.run):
        with pytest.raises(studyengine.StudyError, match="negative grade"):
            command(study.folder / "study.yaml")


def test_a_stand_in_breaks_no_rule(study):
    assays(study, "unit: '%'", 1, -2, 1)
    study.edit("data:", "data:\n  rules: {rising: {holds: x <> 1 or v > 1, otherwise: stop}}")
    assert "negative grade" in study.fault()


def test_limits_are_converted_and_codes_are_not(study):
    assays(study, "unit: '%', below_detection: half", 3000, "<10", -99, 99999, header="Cu ppm")
    assert values(paste_units(study)) == [0.3, 0.0005, None, None]


@pytest.mark.parametrize(("header", "unit"), [("Au ppm", "g/t"), ("Au oz/t", "oz/st")])
def test_a_header_may_spell_the_unit_otherwise(study, header, unit):
    assert values(assays(study, f"unit: {unit}", 1, header=header)) == [1]


def test_a_row_of_units_counts_as_a_header_does(study):
    study.write(POINTS, "variables: {v: {column: v, unit: '%'}}", points="x,y,v; m,m,ppm; 0,0,1")
    assert "10,000-fold" in study.fault()
    assert "cannot be converted" in study.edit("csv,", "csv, units: {v: ft},").fault()
    assert values(study.edit("v: ft", "v: '%'")) == [1]


def test_a_density_of_zero_is_missing_and_a_slip_stops(study):
    assays(study, "unit: ''", 2.7, 2.6, 0, -99, 27, name="sg")
    assert values(paste(study, "missing"), "sg") == [2.7, 2.6, None, None, None]


def test_a_density_is_judged_in_its_own_unit(study):
    assays(study, "unit: kg/m3", 2700, 2600, 0, 2.7)
    assert values(paste(study, "missing")) == [2700, 2600, None, None]


def test_depths_in_feet_are_converted_in_every_table_or_stop(study):
    study.one_hole(
        "variables: {v: {column: CU, unit: '%'}}",
        assay="HOLE,FROM,TO,CU; ,ft,ft,%; A,0,10,1; A,10,100,2",
    )
    faults = study.faults()
    assert [fault.file for fault in faults] == ["survey.csv", "assay.csv"]
    for fault in faults:
        study.edit(f"{fault.file},", f"{fault.file}, {offered(fault, 'units')},")
    assert "UNIT is no unit of length" in study.fault()
    study.edit('"UNIT"', "ft")
    rows = study.run().rows("SELECT depth_to, z FROM samples ORDER BY 1")
    assert np.array(rows) == pytest.approx(np.array([[3.048, 98.476], [30.48, 83.236]]))


def test_lengths_in_two_units_stop_a_study_that_names_none(study):
    head, variables = HEAD.replace(", length_unit: m", ""), "variables: {v: {column: v, unit: ''}}"
    study.write(POINTS, variables, head=head, points="x,y,v; m,ft,; 0,0,1")
    assert "ft for 'y'" in study.fault()


def test_pooled_tables_share_a_unit_and_a_spelling(study):
    study.write(
        HOLES + "      second: {file: second.csv, hole: HOLE, from: FROM, to: TO}",
        """variables:
          cu: {column: CU, unit: ppm, table: [assays, second]}
          rock: {column: R, type: category, table: [assays, second]}""",
        collar="HOLE,X,Y,Z; A,0,0,100; B,50,0,100",
        survey="HOLE,AT,AZ,DIP; A,0,0,-90; B,0,0,-90",
        assay="HOLE,FROM,TO,CU,R; A,0,2,1,Óx",
        second="HOLE,FROM,TO,CU,R; B,0,2,12000,OX",
    )
    paste(study, "units", "file: assay.csv,").run()
    assert study.rows("SELECT cu, rock FROM samples ORDER BY 1") == [(10000, "OX"), (12000, "OX")]


def test_thousands_need_evidence_and_are_told(study):
    def write(*cells):
        rows = "".join(f"{n},5;0;{cell}\n" for n, cell in enumerate(cells))
        (study.folder / "points.csv").write_text(f"x;y;v\n{rows}")

    assays(study, "unit: ppm")
    write(850, "2.441", "1.200")
    assert "`decimal:" in study.fault()
    write(*[850] * 10, "2.441", "1.200")
    assert values(study)[-2:] == [2441, 1200]
    assert study.findings("thousands_separator", "row, count") == [(12, 2)]


def test_limits_may_be_padded_in_any_way(study):
    cells = [
        "<   0,02",
        "<\xa0\xa00,02",
        "≤ 0,02",
        "<=0,02",
        "< = 0,02",
        "=<0,02",
        "＜0,02",
        ">  10",
    ]
    assays(study, "unit: g/t, below_detection: half, above_detection: limit")
    rows = "".join(f"{n};0;{cell}\n" for n, cell in enumerate(cells))
    (study.folder / "points.csv").write_text(f"x;y;v\n{rows}", encoding="utf-8")
    assert values(study) == [0.01] * 7 + [10]


def test_words_mean_below_detection_once_they_have_a_limit(study):
    assays(study, "unit: g/t", 0.02, "BDL", "<LD", "Traza", "< ld")
    assert all("number" in str(fault) for fault in paste(study, "below_detection_codes").faults())
    assays(study, "unit: g/t, below_detection: half", 0.5, "<0.02", "BDL", "<LD", "Traza", "< ld")
    assert values(paste(study, "below_detection_codes")) == [0.5, *[0.01] * 5]
    assays(
        study,
        "unit: g/t, below_detection: half, below_detection_codes: {-1: 0.1, tr: 0.2}",
        "-1.0",
        "TR",
    )
    assert values(study) == [0.05, 0.1]


@pytest.mark.parametrize(
    ("key", "last"), [("missing", None), ("genuine", 5), ("below_detection_codes", 0.25)]
)
def test_a_limit_that_would_invent_metal_stops(study, key, last):
    assays(study, "unit: g/t, below_detection: half", *ORDINARY, "<10")
    assert "add 37%" in study.fault()
    paste(study, key)
    if key == "below_detection_codes":
        study.edit("LIMIT", "0.5")
    assert values(study)[-1] == last


@pytest.mark.parametrize(("limit", "rows"), [("<1", [(12,)]), ("<0.01", [])])
def test_a_limit_near_the_median_is_only_reported(study, limit, rows):
    assays(study, "unit: '%', below_detection: half", *ORDINARY, limit).run()
    assert study.findings("high_detection_limit", "row") == rows


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize("keys", ["unit: g/t", "type: category"])
def test_formulas_that_no_spreadsheet_computed_are_no_zeros(study, mode, keys):
    with xlsxwriter.Workbook(study.folder / "book.xlsx") as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        for number, row in enumerate([("x", "y", "v"), (0, 0, 0), (1, 0, "=2/2")]):
            sheet.write_row(number, 0, row)
    assays(study, keys).edit("points.csv", "book.xlsx")
    assert re.match(r"book.xlsx\[Sheet1\]:3: the formula .* \(1 of 2 rows\)", study.fault())


def test_a_code_has_one_spelling_and_meets_the_specs(study):
    assays(study, "type: category", "Óx 1", "ox1", "ox1.", "OX1", "1 2", "12")
    study.edit("category}", "category}, ore: {formula: \"v = 'Ox 1'\", unit: ''}")
    assert values(study) == ["OX1"] * 4 + ["1 2", "12"]
    assert values(study, "ore") == [1, 1, 1, 1, 0, 0]
    assert study.findings("codes_spelt_differently", "row, count") == [(2, 3)]


@pytest.mark.parametrize(
    "codes", [["10", "10.0"], ["1", "1.0", "01"], ["QZ-V", "QZ_V", "QZV"], ["V-01", "v1"]]
)
def test_zeros_and_hyphens_make_no_other_code(study, codes):
    assays(study, "type: category", *codes, "100")
    study.edit("category}", f"category}}, ore: {{formula: \"v = '{codes[1]}'\", unit: ''}}")
    assert values(study, "ore") == [*[1] * len(codes), 0]
    assert len(set(values(study))) == 2


def test_marks_that_part_codes_are_kept(study):
    codes = ["1.1", "11", "1-2", "12", "A+", "A-", "A", "-1", "1", "1.01", "1.10", "V10", "V1"]
    assert values(assays(study, "type: category", *codes)) == codes


def test_codes_that_only_case_parts_are_never_joined_against_the_spec(study):
    tests = "a: {formula: \"v = 'Tm'\", unit: ''}, b: {formula: \"v = 'TM'\", unit: ''}"
    assays(study, "type: category", "Tm", "TM").edit("category}", f"category}}, {tests}")
    paste(study, "genuine")
    assert len(study.faults()) >= 2
    study.edit("v = 'Tm'", "regexp_full_match(v, 'Tm')").edit(
        "v = 'TM'", "regexp_full_match(v, 'TM')"
    )
    assert study.run().rows("SELECT v, a, b FROM samples") == [("Tm", 1, 0), ("TM", 0, 1)]


@pytest.mark.parametrize(
    ("density", "true"),
    [
        ("12.5", 2.563),
        ("{all: 12.5}", 2.563),
        ("2000 / 160", 2.563),
        ("0.08", 2.563),
        ("7.5", 4.272),
    ],
)
def test_a_given_density_in_another_unit_stops_the_check(study, density, true):
    study.estimate().edit("density: 2.5", f"density: {density}")
    with pytest.raises(studyengine.StudyError) as caught:
        studyengine.check(study.spec)
    assert f": {true}\n" in str(caught.value)


@pytest.mark.parametrize("factor", [12.5, 2700])
def test_a_computed_density_in_another_unit_stops_the_statement(ran, factor):
    old = f"density: {factor} + 0 * x"
    ran.edit("density: 2.5", old)
    (fault,) = (fault for fault in ran.faults() if "no usual rock in 100%" in fault.message)
    ran.edit(old, offered(fault, "density")).run()
    true = 907.18474 / 0.3048**3 / 12500 if factor == 12.5 else 2.7
    assert ran.value("SELECT avg(density) FROM blocks") == pytest.approx(true, rel=1e-5)


def test_an_unusual_density_can_be_assumed(ran):
    ran.edit("density: 2.5}", "density: 0.5}\nassumptions: {unusual_density: It is diatomite.}")
    assert ran.run().value("SELECT max(density) FROM blocks") == 0.5
