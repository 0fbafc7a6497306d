"""The grade-control example, with fewer realizations."""

import numpy as np
import pytest
from ruamel.yaml import YAML
from synthetic.grade_control import database, variants
from synthetic.grade_control.geology import Pit

import studyengine
from tests.specs.auditing import audited
from tests.specs.generated import assert_same_files
from tests.studies import Study


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("control")
    path = studyengine.init(folder, example="grade-control")
    spec = YAML().load(path)
    variants.lighten(spec, realizations=16, lines=100)
    YAML().dump(spec, path)
    return Study(folder).run()


def test_the_committed_files_are_what_the_generator_makes(tmp_path):
    database.write(tmp_path, Pit())
    assert_same_files(variants.EXAMPLE / "data", tmp_path)


@pytest.mark.parametrize("zones", [1, 2, 3, 4])
def test_the_study_fits_a_pit_of_fewer_zones(tmp_path, zones):
    pit = Pit(blocks=(6, 4), benches=2, zones=zones)
    spec = variants.spec_of(pit)
    assert tuple(spec["domains"]) == pit.zone_names
    loaded = studyengine.load_spec(variants.write_study(tmp_path, pit, spec))
    assert len(loaded.variograms) == zones


def test_every_block_has_a_blast_of_its_bench_a_phase_and_an_estimate(example):
    found = example.rows(
        "SELECT count(DISTINCT blast), count(phase), count(cut_mine), count(control_grade), "
        "count(*) FILTER (left(blast, 4)::INT = z - 5) FROM blocks"
    )
    assert found == [(80, 1920, 1920, 1920, 1920)]


def test_the_cascade_has_the_true_mean_and_is_nearer_the_truth_than_the_mine(example):
    truth = np.loadtxt(example.folder / "data/truth.csv", delimiter=",", skiprows=1, usecols=3)
    ours, mine = np.transpose(
        example.rows("SELECT control_grade, cut_mine FROM blocks ORDER BY i, j, k")
    )
    assert ours.mean() == pytest.approx(truth.mean(), rel=0.02)
    assert np.linalg.norm(ours - truth) < np.linalg.norm(mine - truth)


def test_a_chance_difference_between_the_pairs_does_not_shift_the_metal(example):
    found = example.rows("SELECT bias, mean_ratio FROM imputation_summaries WHERE variable = 'cut'")
    assert found == [(pytest.approx(-0.011, abs=0.001), pytest.approx(1, abs=0.003))]


def test_grade_in_space_weighs_most_then_contacts_then_assays(example):
    ranked = example.column(
        "SELECT source FROM uncertainty_sources "
        "WHERE grouping IS NULL AND zone IS NULL AND share > 2 * error ORDER BY share DESC"
    )
    assert ranked[:3] == ["grade", "contacts", "assays"]


def test_every_zone_has_a_variogram_that_fits_and_levels_off_near_its_variance(example):
    kinds = example.column("SELECT kind FROM findings WHERE severity = 'warning'")
    assert not {"poor_fit", "range_at_its_bound", "undetermined_range"} & {*kinds}
    sills = example.column("SELECT passed FROM review_checks WHERE name = 'sill_against_variance'")
    assert sills == [True] * 5


def test_a_reviewer_can_audit_the_database_alone(example, tmp_path):
    comparison = audited(
        example.completed.results.database.parent, tmp_path, "price: 3.5", "price: 4"
    )
    assert not comparison.statements
