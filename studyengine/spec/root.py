"""The whole spec."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

from pydantic import Field

from studyengine.faults import Fault, SpecPath
from studyengine.spec.base import ColumnName, DomainName, Model, Text, VariableName
from studyengine.spec.columns import (
    GRID_COLUMNS,
    INTERCEPT_COLUMNS,
    SAMPLE_COLUMNS,
    TONNAGE_COLUMNS,
    VEIN_GRID_COLUMNS,
    collisions,
    weight_column,
)
from studyengine.spec.expressions import Columns
from studyengine.spec.families import describe_families
from studyengine.spec.magnitudes import magnitude_faults
from studyengine.spec.sections.assumptions import Assumptions
from studyengine.spec.sections.changes import Changes
from studyengine.spec.sections.control.contacts import ContactSimulation
from studyengine.spec.sections.control.destinations import Destinations
from studyengine.spec.sections.control.grade_control import GradeControl
from studyengine.spec.sections.control.imputations import Imputation
from studyengine.spec.sections.control.sources import SourceAnalysis
from studyengine.spec.sections.derived.approaches import ApproachComparison
from studyengine.spec.sections.derived.block_variables import BlockVariable
from studyengine.spec.sections.derived.constraints import Constraint
from studyengine.spec.sections.derived.recomputed import RecomputedGrades
from studyengine.spec.sections.estimation.boundaries import SoftBoundary
from studyengine.spec.sections.estimation.cokriging import Estimator
from studyengine.spec.sections.estimation.estimators import Estimate
from studyengine.spec.sections.estimation.searches import Search
from studyengine.spec.sections.estimation.validation import CrossValidation, NeighborhoodAnalysis
from studyengine.spec.sections.report import Report
from studyengine.spec.sections.resources.categorizations import Categorization
from studyengine.spec.sections.resources.economics import Economics
from studyengine.spec.sections.resources.grades import return_column
from studyengine.spec.sections.resources.shells import Shell
from studyengine.spec.sections.resources.statements import Statement
from studyengine.spec.sections.review import Review
from studyengine.spec.sections.samples.composites import Cap, Composites, Declustering
from studyengine.spec.sections.samples.data import Data
from studyengine.spec.sections.samples.exploration import Exploration
from studyengine.spec.sections.samples.minerals import mineral_faults
from studyengine.spec.sections.samples.quality import QualityControl
from studyengine.spec.sections.samples.variables import (
    Variable,
    circular_formulas,
    must_be_additive,
    must_be_number,
)
from studyengine.spec.sections.simulation.selectivity import SelectivityComparison
from studyengine.spec.sections.simulation.simulations import Simulation
from studyengine.spec.sections.simulation.support import ChangeOfSupport
from studyengine.spec.sections.simulation.uncertainties import Uncertainty
from studyengine.spec.sections.study import AuthorText, Study, Topic
from studyengine.spec.sections.variography.variograms import Variogram
from studyengine.spec.sections.volumes.block_groups import BlockGroups
from studyengine.spec.sections.volumes.block_model import BlockModel
from studyengine.spec.sections.volumes.domain_model import DomainModel
from studyengine.spec.sections.volumes.domains import ALL, Domain
from studyengine.spec.sections.volumes.vein import Vein, vein_faults


class Spec(Model):
    """A mineral resource study."""

    spec_version: Literal[1]
    """The version of the spec format: 1."""
    study: Study
    """What the study is."""
    data: Data
    """The tables of samples. Paths are relative to the spec."""
    variables: dict[ColumnName, Variable] = {}
    """Grades, codes, formulas, ratios and minerals, by name."""
    quality_control: QualityControl | None = None
    """Duplicates, reference materials and blanks."""
    domains: dict[Text, Domain] = {}
    """Domains by name; the first match wins. Without this section there is one domain, all."""
    domain_model: DomainModel | None = None
    """How blocks get the domains that are only logged on the samples."""
    soft_boundaries: dict[Text, SoftBoundary] = {}
    """Contacts that estimates may reach across, by name. All others are hard."""
    vein: Vein | None = None
    """A narrow vein. Its intercepts become the composites, and the study is 2-D in its plane."""
    composites: Composites | None = None
    """How drillholes are composited. Without this section, intervals are used as they are."""
    capping: dict[VariableName, dict[DomainName, Cap]] = {}
    """The highest value of a composite, by variable and domain. each_domain stands for them all."""
    declustering: Declustering | None = None
    """Weights that make up for clustered drilling, for statistics. Estimates do not use them."""
    exploration: Exploration = Field(default_factory=Exploration)
    """Statistics that help to choose domains."""
    block_model: BlockModel | None = None
    """The grid of blocks."""
    block_groups: dict[ColumnName, BlockGroups] = {}
    """Ways to group the blocks, such as blasts or phases. Each adds a column of names."""
    variograms: dict[Text, Variogram] = {}
    """Experimental variograms and models, by name."""
    searches: dict[Text, Search] = {}
    """Search neighbourhoods, by name."""
    estimators: dict[ColumnName, Estimator] = {}
    """Estimators by name. Each adds its columns to the blocks."""
    cross_validations: dict[Text, CrossValidation] = {}
    """Cross-validations, by name."""
    neighborhood_analyses: dict[Text, NeighborhoodAnalysis] = {}
    """Trials of block size, sample count and search radius, by name."""
    imputations: dict[Text, Imputation] = {}
    """Duplicate assays drawn for the samples that have none, by name."""
    contact_simulations: dict[ColumnName, ContactSimulation] = {}
    """Simulations of the domains, by name. Each adds their probabilities to the blocks."""
    simulations: dict[ColumnName, Simulation] = {}
    """Conditional simulations by name. Each adds its statistics to the blocks."""
    uncertainties: dict[ColumnName, Uncertainty] = {}
    """Probabilities above a cut-off, and the spread of tonnes, grade and metal, by name."""
    grade_control: dict[ColumnName, GradeControl] = {}
    """The uncertainty of each block and blast, and the mine's estimate against it, by name."""
    uncertainty_sources: dict[Text, SourceAnalysis] = {}
    """How much of a cascade's variance each of its four sources gives, by name."""
    destinations: dict[ColumnName, Destinations] = {}
    """Where each block earns most over the realizations, by name."""
    change_of_support: dict[Text, ChangeOfSupport] = {}
    """The selectivity of blocks by the discrete Gaussian model, by name."""
    selectivity_comparisons: dict[Text, SelectivityComparison] = {}
    """Samples, estimates, change of support and simulation side by side, by name."""
    economics: dict[ColumnName, Economics] = {}
    """Prices and costs, by name. Each adds NAME_nsr and its equivalent grades to the blocks."""
    recomputed_grades: dict[ColumnName, RecomputedGrades] = {}
    """Grades from estimated minerals. Each adds NAME_V to the blocks, by assay and mineral."""
    approach_comparisons: dict[Text, ApproachComparison] = {}
    """Ways to estimate total and soluble grades, cross-validated side by side, by name."""
    constraints: dict[ColumnName, Constraint] = {}
    """Checks that soluble grades lie between zero and the total. One that corrects them adds
    NAME_E to the blocks, for each of its estimates E."""
    block_variables: dict[ColumnName, BlockVariable] = {}
    """Formulas and ratios on the estimated blocks. Each adds its column."""
    categorizations: dict[ColumnName, Categorization] = {}
    """Ways to categorize the blocks, by name."""
    shells: dict[ColumnName, Shell] = {}
    """Pits and mining shapes, by name. Each adds to the blocks the share of them that is inside."""
    statements: dict[Text, Statement] = {}
    """Resource statements by name. The first is the study's headline."""
    assumptions: Assumptions = Field(default_factory=Assumptions)
    """Reasons to go on past the review checks that stop a statement. Each is printed under it."""
    changes: Changes | None = None
    """An earlier run, against which the report shows what changed and what that did."""
    review: Review = Field(default_factory=Review)
    """The limits of the review checks."""
    report: Report = Field(default_factory=Report)
    """The company's logo and colours."""
    texts: dict[Topic, AuthorText] = {}
    """The author's judgements by topic, as Markdown or as {file: name.md}."""

    def model_post_init(self, context: Any, /) -> None:
        if self.vein:
            self.data.project()
        for name, it in self.variables.items():
            if it.is_of_intercepts and it.unit is None:
                self.variables[name] = it.model_copy(update={"unit": it.unit_in_vein(self)})

    @classmethod
    def model_json_schema(cls, *arguments: Any, **options: Any) -> dict[str, Any]:
        return describe_families(super().model_json_schema(*arguments, **options))

    @property
    def domain_names(self) -> list[str]:
        return list(self.domains) or [ALL]

    @property
    def numeric_variables(self) -> list[str]:
        """Those that can be averaged, which leaves out the ratios."""
        return [name for name, it in self.variables.items() if it.type == "number" and not it.ratio]

    @property
    def described_variables(self) -> list[str]:
        """The numeric ones, but for duplicates and for how channels were measured."""
        channels = self.vein.channels.values() if self.vein else ()
        measures = {name for it in channels for name in (it.width, it.azimuth, it.plunge)}
        return [it for it in self.numeric_variables if it not in {*measures, *self.duplicated}]

    @property
    def duplicated(self) -> dict[str, str]:
        """For each variable that holds an imputation's real duplicates, their assay."""
        pairs = (pair for it in self.imputations.values() for pair in it.duplicates.items())
        return {duplicate: assay for assay, duplicate in pairs}

    @property
    def estimates(self) -> dict[str, Estimate]:
        """Each estimated column, with its one variable: an estimator, or E_V of a cokriging E."""
        return {
            column: estimate
            for name, estimator in self.estimators.items()
            for column, estimate in estimator.estimates(name).items()
        }

    @property
    def sample_columns(self) -> Columns:
        """What formulas and domain conditions can read."""
        return {**SAMPLE_COLUMNS, **{name: v.sql_type for name, v in self.variables.items()}}

    @property
    def estimated_columns(self) -> Columns:
        """The columns that `blocks` has before it is weighed: what a density can read."""
        columns = {**GRID_COLUMNS, **(self.block_model.columns if self.block_model else {})}
        columns |= dict.fromkeys(self.block_groups, "VARCHAR")
        for name, estimator in self.estimators.items():
            columns |= estimator.columns(name)
        if self.vein:
            del columns["z"]  # always zero: a rule that reads it means the elevation
            columns |= VEIN_GRID_COLUMNS
            columns |= dict.fromkeys(self.vein.columns(self, diluted=False), "DOUBLE")
        return columns

    @property
    def control_columns(self) -> dict[SpecPath, Columns]:
        """Those of grade control, which hold names as well as numbers."""
        return {
            (key, name): entry.columns(name, self)
            for key in ("contact_simulations", "grade_control", "destinations")
            for name, entry in getattr(self, key).items()
        }

    @property
    def value_columns(self) -> dict[SpecPath, Iterable[str]]:
        """The columns that are computed from the estimates."""
        columns: dict[SpecPath, Iterable[str]] = {
            ("economics", name): [return_column(name), *economics.equivalents]
            for name, economics in self.economics.items()
        }
        if self.vein:
            columns["vein", "estimated_by"] = self.vein.columns(self, diluted=False)
            columns["vein", "dilution"] = self.vein.columns(self, diluted=True)
        for name, recomputed in self.recomputed_grades.items():
            columns["recomputed_grades", name] = recomputed.columns(name, self).values()
        for name, constraint in self.constraints.items():
            columns["constraints", name] = constraint.corrected(name)
        for name, simulation in self.simulations.items():
            columns["simulations", name] = simulation.columns(name)
        for name, uncertainty in self.uncertainties.items():
            columns["uncertainties", name] = uncertainty.columns(name)
        return columns | {("block_variables", name): [name] for name in self.block_variables}

    def block_columns(self, before: Categorization | None = None) -> Columns:
        """The columns of `blocks`, or those that exist when a categorization is computed."""
        columns = {**self.estimated_columns, **TONNAGE_COLUMNS}
        columns |= {name: "DOUBLE" for names in self.value_columns.values() for name in names}
        for own in self.control_columns.values():
            columns |= own
        for name, categorization in self.categorizations.items():
            if categorization is before:
                return columns
            columns |= categorization.columns(name)
        return {**columns, **dict.fromkeys(self.shells, "DOUBLE")}

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from magnitude_faults(self)
        yield from circular_formulas(self.variables)
        yield from mineral_faults(self.variables)
        yield from vein_faults(self)
        for name, estimator in self.estimators.items():
            for estimate in estimator.estimates(name).values():
                key = "variable" if estimate is estimator else "variables"
                yield from must_be_additive(self, estimate.variable, ("estimators", name, key))
        yield from collisions(
            [*SAMPLE_COLUMNS, "domain", "weight", *(INTERCEPT_COLUMNS if self.vein else ())],
            {
                ("variables", name): [name, f"{name}_uncapped"]
                + [weight_column(name)] * (name in self.numeric_variables)
                for name in self.variables
            },
        )
        for name in self.capping:
            yield from must_be_number(self, name, ("capping", name))
        imports = self.block_model.imports if self.block_model else {}
        imported: dict[SpecPath, Iterable[str]] = {
            ("block_model", "imports", name, "columns", column): [column]
            for name, settings in imports.items()
            for column in settings.columns
        }
        yield from collisions(
            [*GRID_COLUMNS, *TONNAGE_COLUMNS, *(VEIN_GRID_COLUMNS if self.vein else ())],
            imported
            | {("estimators", name): e.columns(name) for name, e in self.estimators.items()}
            | {("categorizations", n): c.columns(n) for n, c in self.categorizations.items()}
            | self.value_columns
            | self.control_columns
            | {("block_groups", name): [name] for name in self.block_groups}
            | {("shells", name): [name] for name in self.shells},
        )
