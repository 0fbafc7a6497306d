"""Grade control at its published size, as a whole run: python -m benchmarks.grade_control"""

import argparse
import math
import resource
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

import studyengine
from studyengine.geostat.kernels import thread_count
from studyengine.resources import EXAMPLES

_MINUTES, _GIGABYTES = 30, 4
_GRID = (260, 150)  # blocks of a bench, each with 2 × 2 nodes
_DRILLED = (56, 36)
_BENCHES = 36
_SLOWEST = 10
_COUNTS = """
    SELECT count(*) AS holes, count(cut_duplicate) AS duplicates,
        (SELECT 4 * count(*) FROM blocks) AS nodes,
        (SELECT count(DISTINCT blast) FROM blocks) AS blasts
    FROM samples
"""
_STEPS = """
    SELECT regexp_replace(title, '[0-9]+', '#', 'g'), sum(seconds)
    FROM catalogue.run_steps JOIN catalogue.step_results USING (fingerprint) GROUP BY ALL
"""


def write_study(folder: Path, scale: float) -> Path:
    """The example's study. Each bench is set back, so that the drilled ground spans the grid."""
    sys.path.insert(0, str(EXAMPLES))
    from synthetic.grade_control import variants
    from synthetic.grade_control.geology import Pit

    benches = max(2, round(_BENCHES * scale ** (1 / 3)))
    side = math.sqrt(scale * _BENCHES / benches)
    east, north = (max(6, round(it * side)) for it in _DRILLED)
    pit = Pit(blocks=(east, north), benches=benches, duplicates=0.025, setback=(5, 3))
    spec = variants.spec_of(pit)
    count = spec["block_model"]["count"]
    count[:2] = (max(it, round(whole * side)) for it, whole in zip(count, _GRID, strict=False))
    return variants.write_study(folder, pit, spec)


def _seconds_by_step(database: Path) -> Counter[str]:
    """The batches of a step are added up."""
    with duckdb.connect(database, read_only=True) as connection:
        rows = connection.execute(_STEPS).fetchall()
    return Counter(dict(rows))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.grade_control", description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="the share of holes and nodes")
    if not (scale := parser.parse_args().scale) > 0:
        parser.error("--scale must be above 0")
    with TemporaryDirectory() as folder:
        spec = write_study(Path(folder), scale)
        clock, processor = time.perf_counter(), time.process_time()
        results = studyengine.run(spec, report=False).results
        seconds, processor = time.perf_counter() - clock, time.process_time() - processor
        unit = 1 if sys.platform == "darwin" else 1024
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
        (counts,) = results.query(_COUNTS).to_pylist()
        steps = _seconds_by_step(results.database)
        stored = results.database.stat().st_size / 1e9
    print(", ".join(f"{count:,} {name}" for name, count in counts.items()), end=". ")
    print(f"100 realizations of four cascades, on {thread_count()} threads.")
    print(f"{seconds / 60:.1f} minutes ({processor / 60:.1f} CPU), {peak:.1f} GB at most.", end=" ")
    print(f"The database takes {stored:.1f} GB.")
    verdict = "met" if seconds <= 60 * _MINUTES and peak <= _GIGABYTES else "missed"
    verdict = verdict if scale == 1 else "for --scale 1"
    print(f"The target of {_MINUTES} minutes and {_GIGABYTES} GB is {verdict}. The slowest steps:")
    for title, taken in steps.most_common(_SLOWEST):
        print(f"{taken:8.1f} s  {title}")


if __name__ == "__main__":
    main()
