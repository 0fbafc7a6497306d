import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.formats.saving import fault_of, mesh_of, table_of


def test_every_csv_file_gives_all_its_rows(shared):
    for path in (shared / "data").glob("*/*.csv"):
        content = path.read_bytes()
        assert len(table_of(content)) == len(content.splitlines()) - 1, path.name


def test_walker_lake(shared):
    table = table_of((shared / "data/walker-lake/walker.dat").read_bytes())
    assert table.numbers(table.headers[3]).values.mean() == pytest.approx(435.30, abs=0.005)
    assert table.numbers(table.headers[4], ["1e31"]).coded.sum() == 195


def test_spanish_export(shared):
    collars = table_of((shared / "cases/spanish-export/collares.csv").read_bytes())
    position = [collars.numbers(axis).values[0] for axis in ("Este", "Norte", "Elevación")]
    assert position == [471250.5, 7782100.25, 2610]
    assays = table_of((shared / "cases/spanish-export/leyes.csv").read_bytes())
    copper = assays.numbers("CuT (%)", ["s/i", "-99"])
    assert_array_equal(copper.values, [0.8, 1.2, np.nan, 0.6, 0.01, 0.045, np.nan])
    assert assays.rows.tolist() == [3, 4, 6, 7, 8, 9, 10]


def test_a_dxf_from_vulcan_equals_its_centred_twin(shared):
    dxf, off = (
        mesh_of((shared / f"data/formats/caseron.{kind}").read_bytes()) for kind in ("dxf", "off")
    )
    assert_allclose(dxf.vertices - dxf.vertices[0], off.vertices - off.vertices[0], atol=1e-6)
    assert_array_equal(dxf.triangles, off.triangles)


def test_omf_and_stl(shared):
    project = (shared / "data/formats/omf_python_v1_test_file.omf").read_bytes()
    assert len(mesh_of(project, part="trisurf").triangles) == 50
    assert "grid" in fault_of(mesh_of, project, part="gridsurf").message
    assert len(mesh_of((shared / "data/babbitt/Mpz.stl").read_bytes()).triangles) == 63749
