"""A draft runs, whatever the cells of its variables hold."""

import studyengine
from tests.studies import Study


def test_a_draft_settles_the_cells_that_would_stop_it(tmp_path):
    rows = [[n % 6 * 20, n // 6 * 20, 1 + n % 7, 0.2 + n / 50, 2.7, 500 + n] for n in range(36)]
    rows[0][2], rows[1][2], rows[2][3], rows[3][4] = "BDL", 99, 140, 27
    (tmp_path / "in").mkdir()
    lines = ["X,Y,Au g/t,Cu,Density,Zn %", *(",".join(map(str, row)) for row in rows)]
    (tmp_path / "in/samples.csv").write_text("\n".join(lines))
    study = Study(tmp_path / "draft")
    studyengine.init(study.folder, source=tmp_path / "in")
    found = study.run().rows("SELECT min(au), max(au), count(cu), max(density) FROM samples")
    assert found == [(0.5, 99, 35, 2.7)]
    assert "LEFT OUT until its unit is corrected" in study.spec.read_text(encoding="utf-8")
