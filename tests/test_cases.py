"""The acceptance cases, whose answers come from outside programs."""

import os
import shlex
import subprocess
import sys

import pytest

CASES = [
    "awkward-holes",
    "babbitt",
    "babbitt-categories",
    "gaussian-simulation",
    "jura",
    "lognormal-support",
    "oilsands",
    "peru-iron",
    "refused-formula-reads-file",
    "refused-impossible-sills",
    "refused-misspelled-key",
    "refused-overlap",
    "refused-repeated-key",
    "refused-text-in-grade",
    "refused-unknown-name",
    "spanish-export",
    "twins-and-voids",
    "walker-lake",
    "wolfpass",
]


@pytest.mark.parametrize("case", CASES)
def test_case(shared, case):
    checked = subprocess.run(
        [sys.executable, shared / "check-case", shared / "cases" / case],
        env=os.environ | {"STUDYENGINE": shlex.join([sys.executable, "-m", "studyengine"])},
        capture_output=True,
        encoding="utf-8",
    )
    assert checked.returncode == 0, checked.stdout + checked.stderr
