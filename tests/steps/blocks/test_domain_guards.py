"""Logs that leave a stated tonnage in doubt: settled, or stopped with a line that works."""

import pytest

from tests.studies import HOLES, close

SPEC = """
variables: {cu: {column: CU, unit: "%"}, rock: {column: ROCK, type: category}}
domains: {ore: {where: "rock IN ('skarn', 'breccia')"}}
domain_model: {method: nearest_sample, max_distance: 25}
composites: {length: 10, min_length: 0}
block_model: {origin: [0, 0, 0], size: [10, 10, 1], count: [9, 9, 40], density: 2.5}
searches: {main: {radii: 200, max_samples: 8}}
estimators: {cu_id: {method: inverse_distance, variable: cu, passes: [main]}}
categorizations: {classes: {method: rules, estimator: cu_id, measured: cu_id_nearest <= 1000}}
statements: {main: {categorization: classes, grades: {cu: cu_id}, cutoff: {grade: cu, at: 0.3}}}
"""
PER_METRE = 90 * 90 * 2.5
TONNES = "SELECT sum(tonnes) FROM blocks"


def layer(study, top, bottom, rocks=("skarn",) * 9, *more):
    """Nine holes, 30 apart. A layer whose top is a list lies at another depth in each."""
    tops = top if isinstance(top, list) else [top] * 9
    rows = [
        f"H{n},0,{at},0.1,slate; H{n},{at},{at + bottom - tops[0]},2,{rock}; "
        f"H{n},{at + bottom - tops[0]},40,0.1,slate"
        for n, (at, rock) in enumerate(zip(tops, rocks, strict=True))
    ]
    collars = (f"H{n},{15 + 30 * (n % 3)},{15 + 30 * (n // 3)},40" for n in range(9))
    return study.write(
        HOLES,
        SPEC,
        *more,
        collar="HOLE,X,Y,Z;" + ";".join(collars),
        survey="HOLE,AT,AZ,DIP;" + ";".join(f"H{n},0,0,-90" for n in range(9)),
        assay="HOLE,FROM,TO,CU,ROCK;" + ";".join(rows),
    )


def line(fault, key):
    return fault[fault.rindex(f"  {key}: ") :].strip().splitlines()[0]


@pytest.mark.parametrize("top", [11, 14])
def test_a_seam_thinner_than_the_composites_is_neither_missed_nor_swollen(study, top):
    assert layer(study, top, top + 2).run().value(TONNES) == pytest.approx(2 * PER_METRE)
    assert study.findings("finer_spacing")


def test_a_given_spacing_that_swells_a_seam_stops(study):
    fault = layer(study, 14, 16).edit("distance: 25", "distance: 25, spacing: 10").fault()
    assert "18 m of logs is modelled from 90 m" in fault
    study.edit("spacing: 10", line(fault, "spacing")).run()
    assert study.value(TONNES) == pytest.approx(2 * PER_METRE)


def test_rich_core_without_a_log_stops_until_the_spec_says_what_it_is(study):
    fault = layer(study, 10, 30, ["skarn"] * 4 + [""] + ["skarn"] * 4).fault()
    assert "20 m without a log" in fault
    assert "ignore: rock IS NULL" in fault
    study.edit("distance: 25", f"distance: 25, {line(fault, 'ignore')}").run()
    assert study.value(TONNES) == pytest.approx(20 * PER_METRE * 8 / 9)


def test_a_table_of_points_without_logs_is_no_waste(study):
    layer(study, 10, 30).write(dens="x,y,z,D; 30,30,20,2.7")
    study.edit("data:", "data:\n  points: {dens: {file: dens.csv, x: x, y: y, z: z}}")
    study.edit("variables: {", "variables: {d: {column: D, unit: t/m3}, ").run()
    assert study.value(TONNES) == pytest.approx(20 * PER_METRE)


def test_a_misspelt_code_stops_but_a_rock_that_was_never_met_does_not(study):
    fault = layer(study, 10, 30, ["skarn"] * 6 + ["Brecia"] * 3).fault()
    assert "'Brecia' in 3 of the samples" in fault
    assert study.edit("'breccia'", "'Brecia', 'tuff'").run().value(TONNES) == 20 * PER_METRE


def test_a_seam_that_kriging_smooths_away_stops(study):
    layer(study, [10, 20, 10, 20, 10, 20, 10, 20, 10], 12)
    study.edit("nearest_sample", "signed_distance, search: {radii: 60}")
    fault = "\n".join(map(str, study.faults()))  # the blocks miss the little that is left, too
    assert "of that by the nearest sample" in fault
    study.edit("method: signed_distance", line(fault, "method")).run()
    assert study.value(TONNES) == pytest.approx(2 * PER_METRE)


def patchy(study, holes=9):
    """Ore from the collar to 20 m, but for 5 m that was neither logged nor assayed."""
    rows = (f"H{n},0,10,2,skarn; H{n},15,20,2,skarn; H{n},20,40,0.1,slate" for n in range(holes))
    layer(study, 10, 30).write(assay="HOLE,FROM,TO,CU,ROCK;" + ";".join(rows))
    return study.edit("length: 10", "length: 5")


def as_shell(study):
    return study.edit("rock IN ('skarn', 'breccia')", "cu >= 1")


@pytest.mark.parametrize("kind", ["shell", "ignored", "negated"])
def test_unassayed_core_that_a_domain_runs_through_is_core_of_that_domain(study, kind):
    patchy(study).edit("radii: 200, max_samples: 8", "radii: 200")
    study.edit("inverse_distance", "inverse_distance, power: 0")
    if kind == "shell":
        as_shell(study)
    else:
        study.edit("distance: 25", "distance: 25, ignore: rock IS NULL")
    if kind == "negated":
        study.edit(
            """{where: "rock IN ('skarn', 'breccia')"}""", "{none_of: [{where: rock = 'slate'}]}"
        )
    fault = study.fault()
    assert "45 m of the 180 m of core in ore (25%)" in fault
    study.edit("column: CU,", f"column: CU, {line(fault, 'unsampled')},").run()
    stated = "SELECT sum(tonnes), avg(cu_id) FROM blocks"
    assert study.rows(stated) == close([(20 * PER_METRE, 2)])
    study.edit("unsampled: unknown", "unsampled: 0").run()
    # To a shell, the barren core is waste. A logged domain is diluted by it.
    expected = (15 * PER_METRE, 2) if kind == "shell" else (20 * PER_METRE, 1.5)
    assert study.rows(stated) == close([expected])


def test_unassayed_core_beyond_a_shell_needs_no_line(study):
    rows = (f"H{n},0,20,2,; H{n},20,25,0.1,; H{n},25,40,," for n in range(9))
    as_shell(patchy(study)).write(assay="HOLE,FROM,TO,CU,ROCK;" + ";".join(rows)).run()
    assert study.value(TONNES) == pytest.approx(20 * PER_METRE)
    assert study.findings("unassayed_as_waste")
    assert not study.findings("unlogged_as_waste")


def test_rich_core_below_the_last_log_stops(study):
    rows = (f"H{n},0,20,2,skarn; H{n},20,40,2," for n in range(9))
    fault = patchy(study).write(assay="HOLE,FROM,TO,CU,ROCK;" + ";".join(rows)).fault()
    assert "180 m without a log" in fault
    study.edit("distance: 25", "distance: 40, ignore: rock IS NULL").run()
    assert study.value(TONNES) == pytest.approx(40 * PER_METRE)


def test_a_shell_on_three_holes_stops(study):
    as_shell(patchy(study, holes=3)).edit("column: CU,", "column: CU, unsampled: unknown,")
    assert "under four holes" in study.fault()


def test_unassayed_core_in_an_imported_shell_stops(study):
    as_shell(patchy(study)).write(shell="X,Y,Z,SHELL; 45,45,30,1; 45,45,10,0")
    study.edit("domain_model: {method: nearest_sample, max_distance: 25}\n", "")
    study.edit('"cu >= 1"', '"cu >= 1", blocks: shell = 1')
    columns = "columns: {shell: {column: SHELL, unit: ''}}"
    imports = "imports: {shell: {file: shell.csv, x: X, y: Y, z: Z, " + columns + "}}"
    study.edit("[10, 10, 1], count: [9, 9, 40]", f"[90, 90, 20], count: [1, 1, 2], {imports}")
    assert "45 m of the 180 m of core in ore (25%)" in study.fault()
