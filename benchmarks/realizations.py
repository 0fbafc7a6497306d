"""Peak memory against the number of realizations: python -m benchmarks.realizations"""

import argparse
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

_SPEC = """
spec_version: 1
study: {{name: realizations}}
data:
  points:
    cores: {{file: cores.csv, x: x, y: y}}
variables:
  cu: {{column: cu, unit: "%"}}
block_model: {{origin: [0, 0], size: [5, 5], count: [400, 250]}}
variograms:
  scores:
    variable: cu
    transform: normal_scores
    model: {{nugget: 0.2, structures: [{{type: spherical, sill: 0.8, ranges: 150}}]}}
searches:
  wide: {{radii: 300, max_samples: 12}}
simulations:
  cu: {{method: {method}, variable: cu, variogram: scores, realizations: {count}, seed: 1,
    nodes: [1, 1], passes: [wide]}}
"""


def measure(folder: Path, method: str, count: int) -> str:
    """In a process of its own, since a peak never falls."""
    spec, out = folder / "study.yaml", folder / f"results-{count}"
    spec.write_text(_SPEC.format(method=method, count=count), encoding="utf-8")
    call = [sys.executable, "-m", "studyengine", "run", str(spec), "--no-report", "--out", str(out)]
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, call, os.environ), 0)
    if status:
        sys.exit("The run failed.")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    stored = (out / "study.duckdb").stat().st_size / (count * 100_000)
    return (
        f"{count:,} realizations of 100,000 blocks: {usage.ru_utime + usage.ru_stime:.0f} s of "
        f"CPU, {peak:.2f} GB at most, and {stored:.1f} bytes stored for each value."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.realizations", description=__doc__)
    parser.add_argument("counts", type=int, nargs="*", default=[40, 400])
    parser.add_argument("--method", default="sequential_gaussian")
    options, random = parser.parse_args(), np.random.default_rng(0)
    x, y = random.uniform((0, 0), (2000, 1250), (2000, 2)).T
    cu = np.exp(0.5 * np.sin(x / 90) * np.cos(y / 70) + random.normal(-1, 0.4, len(x)))
    with TemporaryDirectory() as folder:
        table = np.column_stack([x, y, cu])
        np.savetxt(Path(folder, "cores.csv"), table, "%.4f", ",", header="x,y,cu", comments="")
        print("\n".join([measure(Path(folder), options.method, it) for it in options.counts]))


if __name__ == "__main__":
    main()
