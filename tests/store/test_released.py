"""The two promises, held against what each released format recorded."""

import json
import lzma

import pytest

import studyengine
from studyengine.store.migrations import format_version
from tests.store.released.make import HERE, contents, interface

FORMATS = [f"format-{number}" for number in range(1, format_version() + 1)]
# Defaults that gave a wrong result: this one lost the assays of dh1 to the collar DH1.
CORRECTED = {"spec.data.drillholes.hole_names = exact"}
pytestmark = pytest.mark.parametrize("released", [HERE / it for it in FORMATS], ids=FORMATS)


@pytest.fixture
def database(released, tmp_path):
    path = tmp_path / "study.duckdb"
    path.write_bytes(lzma.decompress((released / "study.duckdb.xz").read_bytes()))
    return path


def test_no_key_default_option_or_name_is_lost(released):
    promised = (released / "interface.txt").read_text(encoding="utf-8").splitlines()
    assert set(promised) - interface() <= CORRECTED


def test_a_reader_gets_all_of_it_and_changes_nothing(database, tmp_path):
    before, results = database.read_bytes(), studyengine.open_results(database)
    assert [run.labels for run in results.runs()] == [("first",), ()]
    assert results.review().unresolved == 1
    assert results.spec().statements["main"].cutoff.at == 0.6
    page = results.report(tmp_path / "reports")[0].read_text(encoding="utf-8")
    assert all(it in page for it in ("pequeño", "¿Por qué?", "statements.main.cutoff.at"))
    assert database.read_bytes() == before


def test_its_spec_still_runs_into_it_and_the_earlier_runs_stay_whole(released, database, tmp_path):
    spec = studyengine.unpack(database, tmp_path / "unpacked").spec
    spec.write_text(spec.read_text(encoding="utf-8") + "# again\n", encoding="utf-8")
    assert studyengine.run(spec, tmp_path, report=False).results.run == 3
    found = contents(database)
    for view, sums in json.loads((released / "contents.json").read_bytes()).items():
        assert {key: found[view][key] for key in sums} == pytest.approx(sums, rel=1e-12), view
        # The same spec gives the same views and columns, whatever it adds to them.
        if view.startswith("run_2."):
            assert sums.keys() <= found[view.replace("run_2", "run_3")].keys(), view


def test_verify_tells_its_runs_from_edited_ones(database):
    assert studyengine.verify(database).status in ("verified", "other_version")
