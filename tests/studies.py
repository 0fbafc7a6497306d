"""Small studies for tests: a spec as text, its files, and what running it gives."""

import shutil
import subprocess
import sys
from dataclasses import replace
from textwrap import dedent

import numpy as np
import pytest

import studyengine
from tests.reading import query

HEAD = "spec_version: 1\nstudy: {name: test, length_unit: m}\n"
HOLES = """
data:
  drillholes:
    dip: negative_down
    collars: {file: collar.csv, hole: HOLE, x: X, y: Y, z: Z}
    surveys: {file: survey.csv, hole: HOLE, depth: AT, azimuth: AZ, dip: DIP}
    intervals:
      assays: {file: assay.csv, hole: HOLE, from: FROM, to: TO}
"""
POINTS = """
data:
  points:
    channels: {file: points.csv, x: x, y: y}
"""
ESTIMATE = """
data:
  points:
    cores: {file: points.csv, hole: hole, x: x, y: y, z: z}
variables:
  cu: {column: cu, unit: "%"}
  au: {column: au, unit: g/t}
block_model: {origin: [0, 0, 0], size: [10, 10, 5], count: [14, 10, 4], density: 2.5}
variograms:
  cu:
    variable: cu
    experimental: {lag: 10, lags: 5, directions: {every: {azimuth: 0, tolerance: 90}}}
    model: {nugget: 0.02, structures: [{type: spherical, sill: 0.1, ranges: 60}]}
searches:
  near: {radii: 15, min_samples: 4, max_samples: 12, max_per_hole: 3}
  far: {radii: 30, max_samples: 8}
estimators:
  cu_ok: {method: ordinary_kriging, variable: cu, variogram: cu, passes: [near, far], discretization: [2, 2, 1]}
  au_id: {method: inverse_distance, variable: au, passes: [far]}
categorizations:
  by_data:
    method: rules
    estimator: cu_ok
    measured: cu_ok_pass = 1
    indicated: cu_ok_nearest <= 12
    inferred: cu_ok_nearest <= 24
statements:
  main:
    categorization: by_data
    grades: {cu: cu_ok, au: au_id}
    cutoff: {grade: cu, at: 0.5, sensitivity: [0.3, 0.7]}
"""  # noqa: E501

# With a variable cu and a block model, it states every block.
STATED = """
searches: {wide: {radii: 500, max_samples: 4}}
estimators: {cu_id: {method: inverse_distance, variable: cu, passes: [wide]}}
categorizations: {every: {method: rules, estimator: cu_id, measured: cu_id_pass = 1}}
statements: {main: {categorization: every, grades: {cu: cu_id}, cutoff: {grade: cu, at: 0.5}}}
"""

# For a study whose grid is turned, shifted or coarse on purpose.
ANY_GRID = "assumptions: {data_outside_model: A toy., solid_volume: A toy., possible_air: A toy.}"


class Study:
    def __init__(self, folder):
        self.folder = folder
        self.spec = folder / "study.yaml"
        self.out = folder / "results" / "test"

    def write(self, *sections, head=HEAD, **tables):
        """Each table is given as its rows, separated by semicolons or line breaks."""
        if sections:
            text = head + "".join(dedent(section).strip("\n") + "\n" for section in sections)
            self.spec.write_text(text, encoding="utf-8")
        for name, rows in tables.items():
            lines = [row.strip() for row in rows.replace(";", "\n").strip().split("\n")]
            (self.folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return self

    def one_hole(self, *sections, assay, **tables):
        """A vertical hole A from (0, 0, 100)."""
        own = {"collar": "HOLE,X,Y,Z; A,0,0,100", "survey": "HOLE,AT,AZ,DIP; A,0,0,-90"}
        return self.write(HOLES, *sections, assay=assay, **(own | tables))

    def estimate(self, *sections):
        """A whole study, whose blocks reach beyond its thirty holes."""
        random = np.random.default_rng(5)
        rows = ["hole,x,y,z,cu,au"]
        for hole, (x, y) in enumerate(random.uniform(0, 100, (30, 2))):
            for z in (2, 7, 12, 17):
                cu = np.exp(-0.7 + 0.5 * np.sin(x / 20) + 0.3 * random.normal())
                rows.append(f"H{hole},{x:.2f},{y:.2f},{z},{cu:.3f},{cu * random.uniform():.3f}")
        return self.write(ESTIMATE, *sections, points=";".join(rows))

    def box(self, name, low, high):
        corners = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
        vertices = np.where(corners, high, low)
        faces = ["1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4"]
        lines = [f"v {x} {y} {z}" for x, y, z in vertices] + [f"f {face}" for face in faces]
        (self.folder / name).write_text("\n".join(lines) + "\n")
        return self

    def edit(self, old, new, file="study.yaml"):
        text = (self.folder / file).read_text(encoding="utf-8")
        assert old in text
        (self.folder / file).write_text(text.replace(old, new, 1), encoding="utf-8")
        return self

    def run(self):
        self.completed = studyengine.run(self.spec, report=False)
        return self

    def copy(self, folder):
        """With its results, from which a later run reuses what it can."""
        other = type(self)(shutil.copytree(self.folder, folder, dirs_exist_ok=True))
        results = replace(self.completed.results, database=other.out / "study.duckdb")
        other.completed = replace(self.completed, results=results)
        return other

    def query(self, sql):
        return query(self.completed.results, sql)

    def rows(self, sql):
        table = self.query(sql)
        return list(zip(*(column.to_pylist() for column in table.columns), strict=True))

    def column(self, sql):
        return [row[0] for row in self.rows(sql)]

    def value(self, sql):
        (value,) = self.column(sql)
        return value

    def findings(self, kind, columns="file, row, hole"):
        return self.rows(f"SELECT {columns} FROM findings WHERE kind = '{kind}'")

    def faults(self):
        with pytest.raises(studyengine.StudyError) as caught:
            self.run()
        return caught.value.faults

    def fault(self):
        (fault,) = self.faults()
        return str(fault)


def new_command(*arguments, **options):
    return subprocess.run(
        [sys.executable, "-m", "studyengine", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        **options,
    )


def close(rows):
    return [pytest.approx(row, abs=1e-9) for row in rows]
