"""Which variable is the density that weights grades, and which grades it weights."""

from collections.abc import Mapping

from studyengine.spec.sections.samples.variables import Variable, read_by

WEIGHTING_DENSITY = "weighting_density"  # a column of `composites`


def weighting_column(estimate: str) -> str:
    """The column of `blocks` with the density that an estimate's own weights give."""
    return f"{estimate}_{WEIGHTING_DENSITY}"


def weighting_candidates(variables: Mapping[str, Variable]) -> list[str]:
    """The one that is named; else every density, unless weighting is turned off."""
    choices = {name: variable.weights_grades for name, variable in variables.items()}
    named = [name for name, choice in choices.items() if choice]
    if named or False in choices.values():
        return named
    return [name for name, variable in variables.items() if variable.is_density]


def is_weighted(name: str, variables: Mapping[str, Variable]) -> bool:
    """A grade or its accumulation, in a study with a density, unless it is computed from that."""
    grade = variables[name].accumulation or name
    return (
        variables[grade].is_grade
        and bool(weighting_candidates(variables))
        and not _reads_density(grade, variables)
    )


def _reads_density(name: str, variables: Mapping[str, Variable]) -> bool:
    parts = read_by(name, variables)
    return variables[name].is_density or any(_reads_density(part, variables) for part in parts)
