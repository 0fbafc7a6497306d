"""The acceptance cases, whose answers come from outside programs."""

from subprocess import CompletedProcess
from types import ModuleType

import pytest
from typer.testing import CliRunner

from studyengine.cli import app
from tests.forking import command

CASES = [
    "awkward-holes",
    "babbitt",
    "babbitt-categories",
    "by-product-gap",
    "cell-sizes-unnamed",
    "codes-in-two-cases",
    "degrees-as-metres",
    "formulas-never-computed",
    "gaussian-simulation",
    "grid-cuts-domain",
    "gslib-header-origin",
    "hole-names-in-lower-case",
    "hole-names-zero-padded",
    "jura",
    "lognormal-support",
    "logs-end-early",
    "millimetre-overlap",
    "negative-grades",
    "nested-workings",
    "oilsands",
    "padded-detection-limit",
    "peru-iron",
    "ppm-as-percent",
    "refused-formula-reads-file",
    "refused-impossible-sills",
    "refused-misspelled-key",
    "refused-overlap",
    "refused-repeated-key",
    "refused-text-in-grade",
    "refused-unknown-name",
    "repeated-interval-row",
    "selective-assays",
    "solid-in-air",
    "spanish-export",
    "stope-takes-waste",
    "thin-domain",
    "thin-stope",
    "tonnage-factor",
    "topography-from-collars",
    "twins-and-voids",
    "unassayed-ends",
    "unassayed-unstated",
    "undeclared-codes",
    "undefined-rule",
    "walker-grade-shell",
    "walker-lake",
    "wolfpass",
]


def studyengine(*arguments):
    """A study runs in a process of its own. Its queries do not, which spares their imports."""
    if arguments[0] != "query":
        return command(*arguments)
    answer = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    return CompletedProcess(arguments, answer.exit_code, answer.stdout, answer.stderr)


@pytest.fixture(scope="module")
def checker(shared):
    module = ModuleType("checker")
    exec((shared / "check-case").read_text(encoding="utf-8"), vars(module))
    module.studyengine = studyengine
    return module


@pytest.mark.parametrize("case", CASES)
def test_case(shared, checker, case):
    assert checker.main([shared / "cases" / case]) == 0


@pytest.mark.parametrize(
    "case", ["solid-in-air", "grid-cuts-domain", "thin-domain", "tonnage-factor", "by-product-gap"]
)
def test_check_finds_the_stops_that_need_no_estimate(shared, case):
    answer = command("check", shared / "cases" / case / "study.yaml")
    assert (answer.returncode, answer.stderr.count("error: ")) == (2, 1)
