"""Domains drawn on grade, held against a deposit whose true grades are known everywhere."""

import numpy as np
import pytest

import studyengine
from tests.studies import HOLES, POINTS, Study

SPEC = """
variables:
  cu: {column: CU, unit: "%"}
  au: {column: AU, unit: g/t}
  rock: {column: ROCK, type: category}
  code: {column: CODE, unit: ""}
  worth: {formula: 2 * cu, unit: ""}
  rich: {formula: "CASE WHEN worth >= 2.4 THEN 'yes' ELSE 'no' END", type: category}
domains:
  shell: {where: cu >= 1.2}
  halo: {where: cu >= 0}
domain_model: {method: nearest_sample, max_distance: 30}
composites: {length: 5}
block_model: {origin: [0, 0, 0], size: [20, 20, 5], count: [16, 16, 12], density: 2.5}
searches: {wide: {radii: 100, max_samples: 24, max_per_hole: 6}}
variograms:
  law: {variable: cu, model: {nugget: 0.25, structures: [{type: exponential, sill: 0.75, ranges: [150, 150, 75]}]}}
estimators:
  cu_ok: {method: ordinary_kriging, variable: cu, variogram: law, passes: [wide], discretization: [1, 1, 1]}
  au_id: {method: inverse_distance, variable: au, passes: [wide]}
"""  # noqa: E501
METHODS = [
    "nearest_sample",
    "signed_distance, search: {radii: [100, 100, 50]}",
    "indicator_kriging, search: {radii: [100, 100, 50]}, "
    "variogram: {type: spherical, nugget: 0.3, ranges: [120, 120, 60]}",
]
STATEMENT = """
categorizations: {classes: {method: rules, estimator: cu_ok, measured: cu_ok_nearest <= 1000}}
statements: {main: {categorization: classes, grades: {cu: cu_ok}, cutoff: {grade: cu, at: 1}}}
"""
DOMAINS = "SELECT domain FROM samples ORDER BY hole, depth_from"


def truth(seed, points):
    """Lognormal, with an exponential variogram of 150 by 150 by 75."""
    random = np.random.default_rng(seed)
    waves = random.normal(size=(3, 300)) / np.abs(random.normal(size=300)) / [[50], [50], [25]]
    return np.exp(0.7 * np.cos(points @ waves + random.uniform(0, 7, 300)).sum(1) / np.sqrt(150))


def drilled(study, seed, *more, grade=truth):
    """Holes 40 apart, so each is beyond `max_distance` of the next. Gold follows the assay."""
    random, depths = np.random.default_rng([seed, 1]), np.arange(0, 60, 2.5)
    collars = np.indices((8, 8)).reshape(2, -1).T * 40 + 20 + random.uniform(-4, 4, (64, 2))
    assays = ["HOLE,FROM,TO,CU,AU,ROCK,CODE"]
    for hole, (x, y) in enumerate(collars):
        points = np.column_stack(np.broadcast_arrays(x, y, 58.75 - depths))
        values = grade(seed, points) * np.exp(0.35 * random.normal(size=24) - 0.35**2 / 2)
        for top, cu, is_dyke in zip(depths, values, random.random(24) < 0.1, strict=True):
            logged = "dyke,1" if is_dyke else "host,2"
            assays.append(f"H{hole:02},{top},{top + 2.5},{cu:.4f},{cu / 2:.4f},{logged}")
    return study.write(
        HOLES,
        SPEC,
        *more,
        collar="HOLE,X,Y,Z;" + ";".join(f"H{n:02},{x},{y},60" for n, (x, y) in enumerate(collars)),
        survey="HOLE,AT,AZ,DIP;" + ";".join(f"H{n:02},0,0,-90" for n in range(64)),
        assay=";".join(assays),
    )


def ratios(study, seed, domain, grade=truth, estimates=None):
    """The estimates of copper and of gold over their truths. A block without one gives NaN."""
    places = study.rows(f"SELECT x, y, z FROM blocks WHERE domain = '{domain}'")
    rows = (estimates or study).rows("SELECT x, y, z, cu_ok, 2 * au_id FROM blocks")
    found = {row[:3]: row[3:] for row in rows}
    means = np.array([found[place] for place in places], dtype=float).mean(axis=0)
    return means / grade(seed, np.array(places)).mean()


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return drilled(Study(tmp_path_factory.mktemp("shell")), 0).run()


@pytest.mark.parametrize(("seed", "method"), [*enumerate(METHODS)])
def test_a_shell_is_as_true_as_without_a_boundary_and_so_is_a_by_product(
    study, tmp_path_factory, seed, method
):
    """Sorted by their own assays, the shell would be 13% above that and the halo 18% below."""
    drilled(study, seed).edit("nearest_sample", method).run()
    whole = drilled(Study(tmp_path_factory.mktemp("whole")), seed)
    whole.edit(SPEC[SPEC.index("domains:") : SPEC.index("composites:")], "").run()
    for domain in ("shell", "halo"):
        unbounded = ratios(study, seed, domain, estimates=whole)
        assert (abs(ratios(study, seed, domain) - 1) < abs(unbounded - 1) + 0.06).all()
    assert ratios(study, seed, "shell").max() < 1.03


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_holes_domains_do_not_depend_on_its_own_assays(study, method):
    sql = "SELECT depth_from, domain FROM composites WHERE hole = 'H27' ORDER BY 1"
    before = drilled(study, 0).edit("nearest_sample", method).run().rows(sql)
    rows = [row.split(",") for row in (study.folder / "assay.csv").read_text().split()]
    turned = (
        [*row[:3], str(1.44 / float(row[3])), *row[4:]] if row[0] == "H27" else row for row in rows
    )
    assert study.write(assay=";".join(map(",".join, turned))).run().rows(sql) == before


def test_a_grade_is_seen_through_formulas(plain, tmp_path):
    study = plain.copy(tmp_path).edit("cu >= 1.2", "rich = 'yes'").run()
    assert study.column(DOMAINS) == plain.column(DOMAINS)


def test_logs_and_shapes_keep_deciding_their_parts(plain, tmp_path):
    logged = "rock = 'host'"
    study = plain.copy(tmp_path).edit("cu >= 1.2}", f"cu >= 1.2 AND {logged}, above: 20}}").run()
    shell = "FROM samples WHERE domain = 'shell'"
    assert study.rows(f"SELECT DISTINCT rock, z > 20 {shell}") == [("host", True)]
    assert study.value(f"SELECT avg((cu < 1.2)::INT) {shell}") > 0.15


def test_a_logged_domain_before_a_shell_keeps_exactly_its_samples(plain, tmp_path):
    study = plain.copy(tmp_path).edit("domains:\n", "domains:\n  dyke: {where: code = 1}\n").run()
    assert study.value("SELECT bool_and((domain = 'dyke') = (rock = 'dyke')) FROM samples")


def test_zones_of_blastholes_follow_their_own_assays(plain, tmp_path):
    study = plain.copy(tmp_path).edit("max_distance: 30", "max_distance: 30, within_bench: true")
    assert study.run().value("SELECT bool_and((domain = 'shell') = (cu >= 1.2)) FROM samples")


def dipping(seed, points):
    return np.where(np.abs(points[:, 2] - 30 - 0.3 * (points[:, 0] - 160)) < 10, 2.5, 0.3)


@pytest.mark.parametrize("grade", [truth, dipping])
def test_a_shell_of_imported_blocks_gets_its_true_grade(study, grade):
    drilled(study, 0, grade=grade).edit("distance: 30", "distance: 40, search: {radii: 100}")
    if grade is dipping:
        study.edit("radii: 100}", "radii: [100, 100, 20], rotation: {gslib: [90, 17, 0]}}")
    blocks = study.run().rows("SELECT x, y, z, domain FROM blocks")
    study.write(model="x,y,z,zone;" + ";".join(",".join(map(str, row)) for row in blocks))
    source = "{file: model.csv, x: x, y: y, z: z, columns: {zone: {column: zone, type: category}}}"
    study.edit("density: 2.5", f"density: 2.5, imports: {{old: {source}}}")
    study.edit("1.2}", "1.2, blocks: zone = 'shell'}").edit("0}", "0, blocks: zone = 'halo'}")
    study.edit("domain_model:", "# ").run()
    assert ratios(study, 0, "shell", grade)[0] == pytest.approx(1, abs=0.08)
    assert study.findings("domains_from_other_holes")


def test_a_flat_seam_thinner_than_a_composite_keeps_its_grade(study):
    def seam(seed, points):
        return np.where(np.abs(points[:, 2] - 33.75) < 1, 5.0, 0.1)

    drilled(study, 0, grade=seam).edit("distance: 30", "distance: 30, spacing: 2.5").run()
    assert study.value("SELECT bool_and((domain = 'shell') = (cu >= 1.2)) FROM composites")


def lone_hole(study, *more):
    """A rich body in the west, and one rich hole far out in the poor rock of the east."""

    def grade(seed, points):
        is_lone = np.hypot(points[:, 0] - 300, points[:, 1] - 300) < 15
        return np.where(is_lone | (np.hypot(points[:, 0], points[:, 1]) < 90), 4.0, 0.2)

    return drilled(study, 0, *more, grade=grade)


def test_no_shell_is_drawn_about_a_hole_that_no_other_confirms(study):
    lone_hole(study).edit("nearest_sample", METHODS[1]).run()
    about = "FROM blocks WHERE x > 280 AND y > 280"
    assert study.rows(f"SELECT DISTINCT domain {about}") == [("halo",)]
    assert 0.2 < study.value(f"SELECT avg(cu_ok) {about}") < 4
    assert study.value("SELECT count(*) FROM blocks WHERE cu_ok IS NULL") == 0
    assert study.findings("unconfirmed_assays")


def test_unconfirmed_ore_that_would_be_in_no_domain_stops_a_statement(study):
    lone_hole(study, STATEMENT).edit("nearest_sample", METHODS[1])
    fault = study.edit("  halo: {where: cu >= 0}\n", "").fault()
    assert "60 m" in fault
    line = fault[fault.index("rest: {") :].splitlines()[0]
    study.edit("domain_model:", f"  {line}\ndomain_model:").run()
    assert study.value("SELECT max(cu_ok) FROM blocks WHERE x > 280") > 1.2


def test_one_hole_can_only_be_sorted_by_its_own_assays(study):
    study.write(
        POINTS.replace("x: x", "hole: hole, x: x"),
        'variables: {cu: {column: cu, unit: "%"}}',
        "domains: {shell: {where: cu >= 1}}",
        "domain_model: {method: nearest_sample, max_distance: 10}",
        "block_model: {origin: [0, 0], size: [5, 5], count: [4, 4]}",
        points="hole,x,y,cu; A,2,2,2; A,12,2,0.1",
    ).run()
    assert study.column("SELECT domain FROM samples ORDER BY x") == ["shell", None]
    assert study.findings("domains_by_own_assays")


def test_the_report_and_explain_say_how_the_samples_were_placed(plain, tmp_path):
    study = plain.copy(tmp_path)
    studyengine.run(study.spec)
    assert "that the other holes predict" in (study.out / "report.html").read_text("utf-8")
    answer = studyengine.explain(study.out, block=(3, 3, 3))
    assert "the other holes predict" in answer.parts[0].definition
