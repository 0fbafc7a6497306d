"""The causes of change, in the order in which they are applied, and the keys of each."""

from enum import StrEnum

from studyengine.faults import SpecPath


class Cause(StrEnum):
    SOFTWARE = "software"
    DATA = "data"  # all but new holes: edited, removed, excluded or read otherwise
    NEW_DRILLING = "new_drilling"
    VARIABLES = "variables"
    DOMAINS = "domains"
    COMPOSITING = "compositing"
    CAPPING = "capping"
    DECLUSTERING = "declustering"
    BLOCK_MODEL = "block_model"
    DENSITY = "density"
    VARIOGRAM = "variogram"
    SEARCH = "search"
    ESTIMATOR = "estimator"
    SIMULATION = "simulation"
    DERIVED_GRADES = "derived_grades"
    DILUTION = "dilution"
    PRICES = "prices"
    CATEGORIZATION = "categorization"
    SHELL = "shell"
    REPORTED_GRADES = "reported_grades"
    CUTOFF = "cutoff"
    DEPLETION = "depletion"
    OTHER = "other"


# Sections that describe a study or test it, and that no statement should rest on.
ASIDE = (
    *("quality_control", "exploration", "cross_validations", "neighborhood_analyses"),
    *("uncertainty_sources", "change_of_support", "selectivity_comparisons"),
    *("approach_comparisons", "assumptions", "changes", "review", "report", "texts"),
)
# The longest match counts, and * is any name.
KEYS = {
    Cause.DATA: "data study.length_unit",
    Cause.VARIABLES: "variables",
    Cause.DOMAINS: "domains domain_model vein",
    Cause.COMPOSITING: "composites",
    Cause.CAPPING: "capping",
    Cause.DECLUSTERING: "declustering",
    Cause.BLOCK_MODEL: "block_model block_groups",
    Cause.DENSITY: "block_model.density",
    Cause.VARIOGRAM: "variograms",
    Cause.SEARCH: "searches soft_boundaries estimators.*.passes",
    Cause.ESTIMATOR: "estimators vein.estimated_by vein.min_thickness",
    Cause.SIMULATION: "imputations contact_simulations simulations uncertainties grade_control "
    "destinations",
    Cause.DERIVED_GRADES: "recomputed_grades constraints block_variables",
    Cause.DILUTION: "vein.dilution statements.*.diluted",
    Cause.PRICES: "economics",
    Cause.CATEGORIZATION: "categorizations statements.*.categorization",
    Cause.SHELL: "shells statements.*.shell statements.*.shape statements.*.excluding",
    Cause.REPORTED_GRADES: "statements.*.grades",
    Cause.CUTOFF: "statements.*.cutoff",
    Cause.DEPLETION: "block_model.mined_out",
    Cause.OTHER: f"spec_version study statements data.topography data.checks {' '.join(ASIDE)}",
}
_PATTERNS = {tuple(key.split(".")): cause for cause, keys in KEYS.items() for key in keys.split()}


def cause_of(path: SpecPath) -> Cause:
    matches = [it for it in _PATTERNS if len(it) <= len(path) and _agree(it, path)]
    return _PATTERNS[max(matches, key=len)] if matches else Cause.OTHER


def is_divided(path: SpecPath) -> bool:
    """Whether some key under this one has a cause of its own."""
    return any(len(it) > len(path) and _agree(it, path) for it in _PATTERNS)


def _agree(pattern: tuple[str, ...], path: SpecPath) -> bool:
    return all(wanted in ("*", key) for wanted, key in zip(pattern, path, strict=False))
