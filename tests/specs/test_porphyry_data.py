"""The example's files, against their generator and its truth."""

import re
from pathlib import Path

import numpy as np
import pytest
from synthetic.porphyry import database, geology, wireframes

from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.geostat.geometry.shapes.surface import Surface

EXAMPLE = Path(__file__).parents[2] / "specs/porphyry"


def same_but_for_the_last_digit(one, other):
    if not re.fullmatch(r"<?-?[\d.]+", one):
        return False
    unit = 10.0 ** -len(one.partition(".")[2])
    return abs(float(one.lstrip("<")) - float(other.lstrip("<"))) < 1.5 * unit


def test_the_committed_files_are_what_the_generator_makes(tmp_path):
    database.write(tmp_path)
    made, kept = sorted(tmp_path.iterdir()), sorted((EXAMPLE / "data").iterdir())
    assert [file.name for file in made] == [file.name for file in kept]
    assert sum(file.stat().st_size for file in kept) < 1.2e6
    for files in zip(made, kept, strict=True):
        cells = (re.split(r"[,\s]", file.read_text(encoding="utf-8")) for file in files)
        different = [pair for pair in zip(*cells, strict=True) if pair[0] != pair[1]]
        # Other machines round a rare value the other way.
        assert len(different) <= 10, files[0].name
        assert all(same_but_for_the_last_digit(*pair) for pair in different), files[0].name


@pytest.mark.parametrize(
    ("zone", "top", "bottom", "levels"),
    [
        ("oxide", geology.bedrock, geology.base_of_oxide, 3),
        ("sulphide", geology.base_of_oxide, geology.floor, 10),
    ],
)
def test_a_solid_is_closed_under_the_ground_and_holds_its_zone(zone, top, bottom, levels):
    vertices, triangles = wireframes.solid(top, bottom, levels)
    solid = Solid(vertices, triangles)
    assert solid.open_edges == 0
    assert np.all(vertices[:, 2] < Surface(*wireframes.topography()).elevation(vertices))
    # Wound one way throughout, as other programs expect.
    signed = np.linalg.det((vertices - geology.CENTRE)[triangles]).sum() / 6
    assert signed == pytest.approx(solid.volume)
    points = np.random.default_rng(0).uniform(*solid.bounds, (30_000, 3))
    truly = geology.zone(points) == zone
    assert np.sum(solid.contains(points) != truly) < 0.03 * truly.sum()
