import pytest

from studyengine.faults import StudyError
from studyengine.formats.input_file import InputFile
from studyengine.formats.polygons import read_polygons
from studyengine.spec.sections.volumes.regions import PolygonFile


def test_a_mistyped_name_does_not_cut_a_corner_from_the_chosen_polygon():
    file = InputFile("pit.csv", b"N,X,Y\nA,0,0\nA,9,0\nAA,9,9\nA,0,9\n")
    with pytest.raises(StudyError) as error:
        read_polygons(file, PolygonFile(file="pit.csv", x="X", y="Y", name="N", part="A"))
    (fault,) = error.value.faults
    assert (fault.message, fault.line) == ("'AA' has too few vertices for a polygon.", 4)
