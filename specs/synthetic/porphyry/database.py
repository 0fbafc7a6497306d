"""The deposit's files, with the faults that a real database has."""

from dataclasses import replace
from pathlib import Path

from numpy.random import RandomState

from synthetic.files import Row, write_mesh, write_table
from synthetic.porphyry import drilling, geology, tables, wireframes

# The cells of assays.csv that are spoiled, by hole and depth.
FAULTS = {
    ("SP012", "120"): {"TO": "123"},  # overlaps the next sample
    ("SP033", "200"): {"FROM": "202", "TO": "200"},
    ("SP020", "88"): {"CU_PCT": "NS", "MO_PPM": "NS", "AU_GPT": "NS"},
    ("SP020", "90"): {"CU_PCT": "NS", "MO_PPM": "NS", "AU_GPT": "NS"},
    ("SP041", "150"): {"CU_PCT": "-99"},
    ("SP064", "176"): {"MO_PPM": "-99"},
    ("SP075", "210"): {"CU_PCT": "24.60"},  # a vein of massive bornite, too thin to mine
}
# Failures of quality control, by table and line.
CONTROL_FAULTS = {
    ("duplicates", 120): {"CU_PCT_DUP": "1.95"},  # the bag of another sample
    ("standards", 150): {"CU_PCT": "0.25", "MO_PPM": "61", "AU_GPT": "0.12"},  # STD-LOW for STD-MID
    ("blanks", 150): {"CU_PCT": "0.21"},  # crushed after the bornite of SP075
}


def write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in _tables().items():
        write_table(folder / f"{name}.csv", rows)
    oxide = wireframes.solid(geology.bedrock, geology.base_of_oxide, levels=3)
    sulphide = wireframes.solid(geology.base_of_oxide, geology.floor, levels=10)
    write_mesh(folder / "oxide.obj", oxide)
    write_mesh(folder / "sulphide.obj", sulphide)
    write_mesh(folder / "topography.obj", wireframes.topography())


def _tables() -> dict[str, list[Row]]:
    holes = drilling.drill()
    original = next(hole for hole in holes if hole.name == drilling.TWINNED)
    files: dict[str, list[Row]] = {}
    for number, hole in enumerate(holes):
        random = RandomState([101, number])
        assays, duplicates = tables.assays(hole, random)
        # The twin was never surveyed: it was entered with the collar of the hole beside it.
        surveyed = replace(hole, collar=original.collar) if hole.campaign == "twin" else hole
        for name, rows in {
            "collars": tables.collars(surveyed),
            "surveys": tables.surveys(hole),
            "assays": [row | FAULTS.get((row["HOLE"], row["FROM"]), {}) for row in assays],
            "geology": tables.log(hole),
            "density": tables.densities(hole, random),
            "duplicates": duplicates,
            "standards": tables.standards(hole, random),
            "blanks": tables.blanks(hole, random),
        }.items():
            files.setdefault(name, []).extend(rows)
    for (name, line), cells in CONTROL_FAULTS.items():
        files[name][line - 2] |= cells
    return files
