"""Stored results are reused, and verified, on the word of each step's `version`.

A small study's results are held here against the fingerprints that gave them. Write them anew,
after raising a version or changing a step's fields, with: python -m tests.audit.test_step_versions
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pytest

from studyengine.steps.tables import floats
from studyengine.store.reading import open_run
from tests.studies import Study

HELD = Path(__file__).with_name("step_results.json")


def results(study):
    """By fingerprint: the kind of step, and the summed sizes of each column of numbers."""
    study.estimate()
    for path in study.folder.iterdir():  # the same bytes, and so fingerprints, on Windows
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n"))
    found = {}
    with open_run(study.run().completed.results.database) as run:
        for entry in run.result_tables:
            table = run.tables.load(entry.fingerprint, entry.name)
            kind = run.step_results[entry.fingerprint].kind
            sums = found.setdefault(f"{kind} {entry.fingerprint[:12]}", {})
            sums[entry.name] = len(table)
            for field in table.schema:
                if pa.types.is_floating(field.type):
                    sizes = np.abs(floats(table, field.name))
                    sums[f"{entry.name}.{field.name}"] = sizes[np.isfinite(sizes)].sum()
    return found


def test_a_step_with_the_same_fingerprint_gives_the_same_results(study):
    held, now = json.loads(HELD.read_text(encoding="utf-8")), results(study)
    for step in held.keys() & now.keys():
        advice = f"{step} gives other results than it did: raise its version."
        assert now[step] == pytest.approx(held[step], rel=1e-6, abs=1e-9), advice
    assert held.keys() == now.keys(), "Run: python -m tests.audit.test_step_versions"


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        lines = [
            f"{json.dumps(step)}: {json.dumps({k: float(f'{v:.9g}') for k, v in sums.items()})}"
            for step, sums in results(Study(Path(folder))).items()
        ]
    HELD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
