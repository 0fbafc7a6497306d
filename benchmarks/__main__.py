"""Print the table of docs/performance.md. The exit status is 1 if any answers disagree."""

import argparse
import sys
from importlib.metadata import version

from benchmarks.timing import Timing
from benchmarks.workloads import WORKLOADS
from studyengine.geostat.kernels import thread_count


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(WORKLOADS)}; all by default")
    parser.add_argument("--repeats", type=int, default=3, help="the quickest counts (default 3)")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(WORKLOADS):
        parser.error(f"there is no workload {', '.join(sorted(unknown))}")
    if arguments.repeats < 1:
        parser.error("--repeats is at least 1")

    print(f"{thread_count()} threads, Numba {version('numba')}\n")
    print("| | Work | studyengine | Peer | Ratio | Target | Largest difference |")
    print("|---|---|---|---|---|---|---|")
    agreed = True
    for name in arguments.names or WORKLOADS:
        result = WORKLOADS[name](arguments.repeats)
        agreed &= result.agrees
        cells = [
            name,
            result.work,
            _seconds(result.ours),
            f"{result.peer_name} {version(result.peer_name)}: {_seconds(result.peer)}",
            f"{result.peer.seconds / result.ours.seconds:.1f}×",
            f"{result.target}×" if result.target else "none",
            f"{result.difference:.0e}" + ("" if result.agrees else " DISAGREES"),
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
    return 0 if agreed else 1


def _seconds(timing: Timing) -> str:
    return f"{timing.seconds:.2f} s ({timing.processor_seconds:.1f} CPU)"


if __name__ == "__main__":
    sys.exit(main())
