import numpy as np
import pytest
from scipy.stats import binom, norm

import studyengine
from studyengine.geostat.zones.distances import signed_distances
from studyengine.steps.zones.splits import ModelSplits
from tests.studies import HEAD, POINTS, Study

ZONES = """
variables: {zone: {column: zone, type: category}, cu: {column: cu, unit: ppm}}
domains:
  oxide: {where: zone = 'A'}
  mixed ore: {where: zone = 'B'}
  primary: {where: zone = 'C'}
domain_model: {method: nearest_sample, max_distance: 30}
"""
FLAT = "block_model: {origin: [0, 0], size: [10, 10], count: [12, 8]}"
CONTACTS = """
searches: {around: {radii: 40, max_samples: 12}}
contact_simulations:
  zones:
    tree: [oxide, [mixed ore, primary]]
    realizations: 20
    seed: 1
    nodes: [2, 2]
    lines: 100
    passes: [around]
"""
PLACES = [(x, y) for x in range(4, 120, 8) for y in range(4, 80, 8)]
BANDS = "x,y,zone,cu;" + ";".join(f"{x},{y},{'ABC'[x // 40]},{x + y / 100}" for x, y in PLACES)


def banded(study, *more, points=BANDS, head=HEAD):
    return study.write(POINTS, ZONES, FLAT, CONTACTS, *more, points=points, head=head)


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    return banded(Study(tmp_path_factory.mktemp("contacts"))).run()


def test_a_block_has_its_likeliest_domain_and_the_entropy_of_them_all(done):
    rows = done.rows(
        """SELECT zones = domain, zones_probability, zones_entropy, zones_probability_oxide,
        zones_probability_mixed_ore, zones_probability_primary FROM blocks"""
    )
    is_same, largest, entropy, *shares = np.array(rows, float).T
    assert is_same.all() and sum(shares) == pytest.approx(1)
    assert largest == pytest.approx(np.max(shares, axis=0))
    plain = -sum(it * np.log(np.where(it > 0, it, 1)) for it in shares) / np.log(3)
    assert entropy == pytest.approx(plain)


def chance_of_first_side(model, node):
    """By plain simple kriging from the 12 nearest holes, with no random number."""
    places = np.array([(*it, 0.0) for it in PLACES])
    zones = (places[:, 0] // 40).astype(np.int8)
    scores = model.scores(signed_distances(places, zones, model.split))
    near = np.argsort(np.linalg.norm(places - node, axis=1), kind="stable")[:12]
    points = np.vstack([places[near], node])
    gammas = model.variogram.direct(0).gamma((points[:, None] - points).reshape(-1, 3))
    covariances = 1 - gammas.reshape(13, 13)
    weights = np.linalg.solve(covariances[:12, :12], covariances[:12, 12])
    spread = np.sqrt(1 - weights @ covariances[:12, 12])
    return norm.cdf(model.scores.threshold, weights @ scores[near], spread)


def test_every_block_has_the_probability_that_kriging_implies(study, monkeypatch):
    """The draws scatter about it at most as a binomial count does, which is when the four nodes
    of a block always agree. The field is Gaussian between the holes only with lines enough."""
    models, plain, count = [], ModelSplits.models, 200
    monkeypatch.setattr(ModelSplits, "models", lambda *it: models.append(plain(*it)) or models[-1])
    banded(study).edit("realizations: 20", f"realizations: {count}")
    assert not study.edit("    lines: 100\n", "").run().findings("few_lines")
    x, y, *found = np.transpose(
        study.rows(
            """SELECT x, y, zones_probability_oxide, zones_probability_mixed_ore,
            zones_probability_primary FROM blocks"""
        )
    )
    corners = np.array([(a, b, 0) for a in (-2.5, 2.5) for b in (-2.5, 2.5)])
    nodes = np.column_stack([x, y, 0 * x])[:, None] + corners
    oxide, mixed = (
        np.array([[chance_of_first_side(model, it) for it in block] for block in nodes])
        for model in models[0]
    )
    expected = np.mean([oxide, (1 - oxide) * mixed, (1 - oxide) * (1 - mixed)], axis=2)
    lowest, highest = binom.interval(1 - 0.01 / expected.size, count, expected)
    drawn = np.round(count * np.array(found), 6)
    assert ((lowest <= drawn) & (drawn <= highest)).all()
    beside = np.isin(x, (35, 45, 75, 85))
    assert ((expected.max(axis=0) > 0.97) == ~beside).all()
    assert ((np.max(found, axis=0) > 0.97) == ~beside).all()


def test_lines_too_few_for_a_long_range_are_told(done):
    assert done.findings("few_lines")


def test_the_views_agree_with_each_other_and_with_the_bands(done):
    assert done.rows("SELECT count(*), max(realization) FROM zone_realizations") == [(96 * 20, 20)]
    totals = done.column("SELECT sum(volume) FROM zone_proportions GROUP BY realization")
    assert totals == pytest.approx([9600] * 20)
    rows = done.rows("SELECT data, block_model, mean FROM zone_summaries")
    assert np.array(rows) == pytest.approx(1 / 3, abs=0.01)
    assert rows[0][2] == pytest.approx(
        done.value("SELECT avg(zones_probability_oxide) FROM blocks")
    )
    assert done.rows("SELECT checked, honoured FROM zone_checks") == [(150 * 20, 150 * 20)]
    assert done.column("SELECT threshold FROM zone_splits") == pytest.approx(norm.ppf([1 / 3, 0.5]))


def test_asking_for_fewer_leaves_the_first_as_they_are(done, study):
    banded(study).edit("realizations: 20", "realizations: 3").run()
    first = "SELECT * FROM zone_realizations WHERE realization <= 3 ORDER BY ALL"
    assert study.rows(first) == done.rows(first)


def test_doubts_are_told_and_reported_in_spanish(study):
    typed = "    variograms: [{between: [primary, oxide], nugget: 0.1, structures: [{type: cubic, sill: 0.5, ranges: 90}]}]"  # noqa: E501
    points = BANDS.replace("B", "A") + ";4,4,C,1;50,50,X,1"
    banded(study, points=points, head=HEAD.replace("m}", "m, language: es}"))
    study.edit("    seed: 1", f"    seed: 1\n{typed}").edit("[12, 8]", "[14, 8]")
    study.edit("radii: 40", "radii: 12").run()
    about = study.column("SELECT kind FROM findings WHERE message ILIKE '%zones%'")
    assert {"zone_without_samples", "samples_without_zone", "coincident_samples"} <= set(about)
    assert {"sill_of_scores", "unsimulated_blocks", "not_declustered"} <= set(about)
    assert study.column("SELECT origin FROM zone_splits") == ["typed", "assumed"]
    assert study.value("SELECT max(zones_probability_mixed_ore) FROM blocks") == 0
    assert study.column("SELECT DISTINCT i FROM blocks WHERE zones IS NULL ORDER BY i") == [12, 13]
    studyengine.run(study.spec)
    page = (study.out / "report.html").read_text(encoding="utf-8")
    assert "Proporciones de los dominios simulados" in page
    assert "Se verifican 150 de las muestras, en las 20 realizaciones." in page  # two coincide


def test_one_domain_has_no_split(study):
    study.write(POINTS, "variables: {cu: {column: cu, unit: ppm}}", FLAT, CONTACTS, points=BANDS)
    study.edit("[oxide, [mixed ore, primary]]", "[all]").run()
    assert study.rows("SELECT DISTINCT zones, zones_probability FROM blocks") == [("all", 1)]


def test_flat_layers_between_drillholes_follow_the_anisotropy(study):
    holes = [(f"H{x}_{y}", x, y) for x in range(0, 121, 40) for y in range(0, 81, 40)]
    logs = [f"{it},{10 * n},{10 * n + 10},{'ABC'[n]},1" for it, *_ in holes for n in range(3)]
    study.one_hole(
        ZONES.replace("max_distance: 30", "max_distance: 40"),
        "composites: {length: 2}",
        "block_model: {origin: [0, 0, 0], size: [20, 20, 2], count: [6, 4, 15]}",
        CONTACTS.replace("[2, 2]", "[1, 1, 1]\n    anisotropy: {ranges: [10, 10, 1]}"),
        collar="HOLE,X,Y,Z;" + ";".join(f"{it},{x},{y},30" for it, x, y in holes),
        survey="HOLE,AT,AZ,DIP;" + ";".join(f"{it},0,0,-90" for it, *_ in holes),
        assay="HOLE,FROM,TO,zone,cu;" + ";".join(logs),
    ).edit("radii: 40", "radii: [100, 100, 10]").run()
    right = "['primary', 'mixed ore', 'oxide'][k // 5 + 1]"
    assert study.value(f"SELECT avg((zones = {right})::INT) FROM blocks") > 0.95
    assert study.column("SELECT mean FROM zone_summaries") == pytest.approx([1 / 3] * 3, abs=0.03)


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        ("[oxide, mixed ore, primary]", "a split has two sides, and one here has 3"),
        ("[oxide, primary]", "the tree lacks mixed ore"),
        ("[[oxide, primary], [mixed ore, oxide]]", "oxide is in the tree more than once"),
        ("[oxid, [mixed ore, primary]]", "there is no domain named 'oxid'"),
        ("[{oxide: 1}, primary]", "each side of a split is a domain"),
    ],
)
def test_a_wrong_tree_is_refused(study, tree, message):
    assert message in banded(study).edit("[oxide, [mixed ore, primary]]", tree).fault()


def test_a_variogram_within_domains_pools_those_of_each_domain(study):
    common = (
        "variable: cu, transform: normal_scores, "
        "experimental: {lag: 8, lags: 4, directions: {every: {azimuth: 0, tolerance: 90}}}"
    )
    keys = ["within_domains: true", "domain: oxide", "domain: mixed ore", "domain: primary"]
    entries = "".join(f"\n  v{number}: {{{it}, {common}}}" for number, it in enumerate(keys))
    study.write(POINTS, ZONES, FLAT, f"variograms:{entries}", points=BANDS).run()
    pooled = """SELECT sum(pairs)::DOUBLE, sum(pairs * gamma) FROM experimental_variograms
        WHERE (variogram = 'v0') = {} AND pairs > 0 GROUP BY lag ORDER BY lag"""
    within, apart = (np.array(study.rows(pooled.format(it))) for it in ("true", "false"))
    assert len(within) == 4 and within == pytest.approx(apart)
