"""Stops of a statement whose domains the logs and assays leave in doubt."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.sections.assumptions import assuming
from studyengine.spec.sections.volumes.domains import Domain
from studyengine.spec.sections.volumes.grade_domains import grade_domains
from studyengine.steps.coverage.stated import cutoff_variables, stated_variables
from studyengine.steps.data.located import LOCATED, lengths_of
from studyengine.steps.data.reading import ReadData
from studyengine.steps.domains.checking import CheckDomainModel
from studyengine.steps.domains.codes import misspelt_codes
from studyengine.steps.domains.logs import MISREAD, STATIONS, ReadLogs
from studyengine.steps.domains.predicting import PREDICTIONS, PredictDomains
from studyengine.steps.domains.regions import Regions
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.domains.spacing import Misreading
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, floats, is_in, is_known

_MOST_LOST = 0.1  # of what the stated domains hold
_MOST_OFF = 0.25  # of one unit's length or volume


def _amount(length: float, spacing: float, unit: str | None) -> str:
    """`unit` is None in a study of points, each of which stands for one spacing."""
    return f"{length / spacing:,.0f} of the samples" if unit is None else f"{length:,.0f} {unit}"


class MisspeltCodes(Guard):
    data: ReadData
    domains: dict[str, Domain]

    @property
    def title(self) -> str:
        return "check the codes of the domains"

    def stops(self, context: Context) -> Iterator[Fault]:
        located = context.table(self.data, LOCATED)
        for domain, column, code, meant in misspelt_codes(self.domains, located):
            count = int(is_in(located, column, [meant]).sum())
            yield Fault(
                f"{column} is never '{code}', but is '{meant}' in {count:,} of the samples, and no "
                "domain names that",
                f"Write '{meant}' in its place. If that is another rock, remove '{code}'.",
                path=("domains", domain),
            )


class UnloggedOre(Guard):
    """Core without a log counts as waste, unless its own assays speak against that."""

    logs: ReadLogs
    grade: str
    unit: str | None

    @property
    def title(self) -> str:
        return "check the core that was not logged"

    def stops(self, context: Context) -> Iterator[Fault]:
        located = context.table(self.logs.data, LOCATED)
        grades, unlogged = floats(located, self.grade), self.logs.unlogged(located)
        in_domains = self.logs.met(located).any(axis=1) & ~np.isnan(grades)
        if not in_domains.any():
            return
        usual = np.median(grades[in_domains])
        rich = unlogged & ~self.logs.ignored(located) & (grades >= usual)
        lengths = np.nan_to_num(lengths_of(located), nan=self.logs.spacing)
        share = lengths[rich].sum() / lengths[in_domains & (grades >= usual)].sum()
        if usual > 0 and share > _MOST_LOST:
            blank = " AND ".join(f"{name} IS NULL" for name in self.logs.columns)
            yield Fault(
                f"{_amount(lengths[rich].sum(), self.logs.spacing, self.unit)} without a log "
                f"would count as waste, but reach the domains' median {self.grade} of {usual:.3g}: "
                f"{share:.0%} as much as does so in the domains",
                f"If their rock is unknown, add to domain_model:  ignore: {blank}\n"
                '  If it is waste:  ignore: "false"',
                path=("domain_model",),
            )


class CoarseSpacing(Guard):
    logs: ReadLogs
    unit: str

    @property
    def title(self) -> str:
        return "check the spacing of the logs"

    def stops(self, context: Context) -> Iterator[Fault]:
        for row in context.table(self.logs, MISREAD).to_pylist():
            found = Misreading(**row)
            error = abs(found.read - found.logged)
            if error > max(_MOST_OFF * found.logged, _MOST_LOST * found.whole):
                yield Fault(
                    f"read every {found.spacing:g} {self.unit}, a unit with {found.logged:,.0f} "
                    f"{self.unit} of logs is modelled from {found.read:,.0f} {self.unit}",
                    f"Read them more finely:  spacing: {found.enough:g}",
                    path=("domain_model", "spacing"),
                )


class UnconfirmedOre(Guard):
    grid: Grid
    regions: Regions
    stated: list[str]
    unit: str | None

    @property
    def title(self) -> str:
        return "check the assays that no other hole confirms"

    def stops(self, context: Context) -> Iterator[Fault]:
        regions, logs, predicted = self.regions, self.regions.logs, self.regions.predicted
        assert logs and predicted
        stations, geology = context.table(logs, STATIONS), logs.geology(context)
        classes = np.array([stations["class"], context.table(predicted, PREDICTIONS)["class"]])
        on_grid = self.grid.numbers(self.grid.locate(coordinates(stations))) >= 0
        rows = np.flatnonzero(on_grid & (classes[0] >= 0))
        points, lengths = coordinates(stations)[rows], floats(stations, "length")[rows]
        shapes = regions.shapes(context, for_blocks=True)
        assayed, modelled = (
            regions.assign(points, shapes, geology.known_of(version[rows])) for version in classes
        )
        stated = [regions.names.index(name) for name in self.stated]
        in_stated = np.isin(assayed, stated)
        lost = lengths[in_stated & ~np.isin(modelled, stated)].sum()
        whole = lengths[in_stated].sum()
        if lost > _MOST_LOST * whole:
            assay = logs.assays[0]
            yield Fault(
                f"{_amount(lost, logs.spacing, self.unit)}, or {lost / whole:.0%} of what meets "
                "the domains' rules, lie where no other hole predicts a stated domain, so the rock "
                "about them would not be estimated",
                "Turn domain_model.search along the body, if it has a direction. Or estimate that "
                "rock without a boundary on grade, in a last domain that the estimators cover:  "
                f"rest: {{where: {assay} IS NOT NULL}}",
                path=("domains",),
            )


class SortedByOwnAssays(Guard):
    predicted: PredictDomains

    @property
    def title(self) -> str:
        return "check that other holes can predict the domains"

    def stops(self, context: Context) -> Iterator[Fault]:
        logs = self.predicted.logs
        if (context.table(self.predicted, PREDICTIONS)["stand-in"].to_numpy() >= 0).any():
            return
        located = context.table(logs.data, LOCATED)
        assayed = located.filter(is_known(located, logs.assays[0]) & ~logs.ignored(located))
        if len(np.unique(logs.met(assayed), axis=0)) > 1:
            yield Fault(
                f"domains are drawn on {', '.join(logs.assays)}, but under four holes cannot "
                f"predict one another. Sorting the {len(assayed):,} samples by their own assays "
                "would overstate the grade of a rich domain",
                "Draw the domains on logged codes or as solids; imported ones need only 'blocks', "
                "without 'where'. Or remove domains and domain_model, and leave it to the cut-off.",
                path=("domains",),
            )


class ModelledVolume(Guard):
    """Kriging shrinks a thin or rare unit, and swells a common one."""

    check: CheckDomainModel
    stated: list[str]
    logged: list[str]

    checks_data = False

    @property
    def title(self) -> str:
        return "check the volumes of the modelled domains"

    def stops(self, context: Context) -> Iterator[Fault]:
        rows = context.table(self.check, "domain_proportions").to_pylist()
        shares = {row["domain"]: (row["modelled"], row["nearest_sample"]) for row in rows}
        whole = sum(shares[name][1] for name in self.stated)
        for name in self.logged:
            modelled, nearest = shares[name]
            if nearest and abs(modelled - nearest) > max(_MOST_OFF * nearest, _MOST_LOST * whole):
                yield Fault(
                    f"the modelled volume of {name} is {modelled / nearest:.0%} of that by the "
                    "nearest sample, which keeps the proportions of the logs",
                    "Turn and flatten the search along the unit. Or write, without a variogram:  "
                    f"method: nearest_sample\n  {assuming('solid_volume')}",
                    path=("domain_model", "method"),
                )


def plan(plan: Plan) -> None:
    spec = plan.spec
    if any(domain.conditions for domain in spec.domains.values()):
        plan.guard_statements(MisspeltCodes(plan.only(ReadData), spec.domains))
    if predicted := plan.only(AssignDomains).regions.predicted:
        plan.guard_statements(SortedByOwnAssays(predicted))
    if not (spec.domain_model and spec.statements):
        return
    check, graded = plan.only(CheckDomainModel), grade_domains(spec)
    regions, logs = check.regions, check.regions.logs
    assert logs
    unit = (spec.study.length_unit or "m") if spec.data.drillholes else None
    stated = list(dict.fromkeys(it.domain for it in stated_variables(spec)))
    if spec.domain_model.ignore is None and (grades := cutoff_variables(spec)):
        plan.guard_statements(UnloggedOre(logs, grades[0], unit))
    if spec.domain_model.spacing and unit:
        plan.guard_statements(CoarseSpacing(logs, unit))
    if regions.predicted and regions.predicted.logs is logs:
        plan.guard_statements(UnconfirmedOre(check.grid, regions, stated, unit))
    # A shell is meant to leave out the stray assays that the nearest sample honours.
    if logged := [name for name in stated if spec.domains[name].logged and name not in graded]:
        plan.guard_statements(ModelledVolume(check, stated, logged), unless="solid_volume")
