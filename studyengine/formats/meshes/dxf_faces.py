"""Lifts the 3DFACE entities out of a text DXF file, several times faster than ezdxf reads them.

They are nearly all of a wireframe from a mining program. Anything unusual is left for ezdxf.
"""

from itertools import pairwise

Face = list[tuple[float, ...]]

_CORNER_CODES = [(f"1{corner}", f"2{corner}", f"3{corner}") for corner in range(4)]
_LAYER, _IN_PAPER_SPACE = "8", "67"


def lift_faces(lines: list[str]) -> tuple[list[tuple[str, Face]], list[str]]:
    """Each face with its layer, and the remaining lines. Lines alternate: a code, its value."""
    codes, values = lines[0::2], lines[1::2]
    starts = [index for index in range(len(values)) if codes[index] == "0"]
    faces, remaining, done, section = [], [], 0, ""
    for start, end in pairwise(starts):
        if values[start] in ("SECTION", "ENDSEC"):
            section = values[start + 1]
        elif values[start] == "3DFACE" and section == "ENTITIES":
            tags = dict(zip(codes[start:end], values[start:end], strict=True))
            if face := _plain_face(tags):
                faces.append((tags.get(_LAYER, "0"), face))
                remaining += lines[2 * done : 2 * start]
                done = end
    return faces, remaining + lines[2 * done :]


def _plain_face(tags: dict[str, str]) -> Face | None:
    if tags.get(_IN_PAPER_SPACE, "0") != "0" or not all(map(str.isdecimal, tags)):
        return None
    try:
        return [(float(tags[x]), float(tags[y]), float(tags[z])) for x, y, z in _CORNER_CODES]
    except (KeyError, ValueError):
        return None
