"""How reading and compositing grow with the rows: python -m benchmarks.loading"""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pyarrow.csv

import studyengine

_ASSAYS_PER_HOLE, _SURVEYS_PER_HOLE = 200, 10
_SPEC = """
spec_version: 1
study: {name: loading}
data:
  drillholes:
    dip: negative_down
    collars: {file: collars.csv, hole: hole, x: x, y: y, z: z}
    surveys: {file: surveys.csv, hole: hole, depth: depth, azimuth: azimuth, dip: dip}
    intervals:
      assays: {file: assays.csv, hole: hole, from: top, to: bottom}
variables:
  cu: {column: cu, unit: "%"}
  au: {column: au, unit: g/t}
  rock: {column: rock, type: category}
composites: {length: 5}
"""


def write_study(folder: Path, rows: int) -> Path:
    random, holes = np.random.default_rng(0), rows // _ASSAYS_PER_HOLE
    names = np.array([f"DH{number}" for number in range(holes)])
    x, y, z = random.uniform((0, 0, 950), (5000, 5000, 1000), (holes, 3)).round(2).T
    azimuths, dips = random.normal((90, -60), 1, (holes * _SURVEYS_PER_HOLE, 2)).round(1).T
    tops = np.tile(2.0 * np.arange(_ASSAYS_PER_HOLE), holes)
    cu, au = random.lognormal(-1, 0.8, (2, rows)).round(3)
    tables = {
        "collars": {"hole": names, "x": x, "y": y, "z": z},
        "surveys": {"hole": np.repeat(names, _SURVEYS_PER_HOLE), "azimuth": azimuths, "dip": dips}
        | {"depth": np.tile(40.0 * np.arange(_SURVEYS_PER_HOLE), holes)},
        "assays": {"hole": np.repeat(names, _ASSAYS_PER_HOLE), "top": tops, "bottom": tops + 2}
        | {"cu": cu, "au": au, "rock": random.choice(["andesite", "porphyry"], rows)},
    }
    for name, columns in tables.items():
        pyarrow.csv.write_csv(pa.table(columns), folder / f"{name}.csv")
    (folder / "study.yaml").write_text(_SPEC, encoding="utf-8")
    return folder / "study.yaml"


def seconds_to_run(rows: int) -> float:
    with TemporaryDirectory() as folder:
        spec = write_study(Path(folder), rows)
        start = time.perf_counter()
        studyengine.run(spec, report=False)
        return time.perf_counter() - start


if __name__ == "__main__":
    seconds_to_run(1000)  # imports and compiles
    small, large = seconds_to_run(100_000), seconds_to_run(1_000_000)
    print(f"100,000 rows: {small:.1f} s. 1,000,000 rows: {large:.1f} s, {large / small:.1f} times.")
