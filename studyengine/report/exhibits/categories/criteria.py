"""Each categorization's method and limits, in words."""

import re
from collections.abc import Iterator

from studyengine.report.document.model import Column, Row, Table
from studyengine.report.names import with_unit, words
from studyengine.report.study import Study
from studyengine.spec.sections.resources.categorizations import CATEGORIES, Simulated
from studyengine.spec.sections.resources.category_limits import Precision


def criterion(study: Study, name: str) -> str:
    say, settings = study.say, study.spec.categorizations[name]
    if isinstance(settings, Simulated):
        return say(
            "Simulated {variable} metal within ±{tolerance}% at {confidence}% confidence",
            variable=study.names.variable(settings.tested(study.spec)),
            tolerance=say.exact(100 * settings.tolerance),
            confidence=say.exact(100 * settings.confidence),
        )
    holes = getattr(settings, "holes", None) or 0
    return {
        "rules": say("Rules"),
        "drillhole_distance": say("Distance to reach {holes:# hole|# holes}", holes=holes),
        "mean_distance": say("Mean distance to the samples used"),
        "variogram_sill": say("Least variogram value to a sample used"),
        "kriging_variance": say("Kriging variance"),
        "mean_variance": say("Kriging variance against the domain's mean"),
        "relative_error": say("Relative kriging error"),
        "diehl_david": say("Error at a confidence (Diehl and David)"),
        "drill_grid": say("Kriging variance against a square drill grid"),
    }[settings.method]


def criteria_table(study: Study, name: str) -> Table:
    say, settings = study.say, study.spec.categorizations[name]
    is_rules, groups, rows = settings.method == "rules", _alike(study, name), []
    for cells, domains in groups.items():
        if len(groups) > 1:
            rows.append(Row([say.listed(map(study.names.domain, domains))], "group"))
        limits = settings.limits_in(domains[0])
        for category, cell in zip(CATEGORIES, cells, strict=True):
            own = [cell, limits.get(category, "")] if is_rules else [cell]
            rows.append(Row([study.names.category(category), *own]))
    columns = [Column(say("Category"), holds="text")]
    if is_rules:
        columns += [
            Column(say("Criterion"), holds="text"),
            Column(say("As specified"), holds="code"),
        ]
    else:
        columns.append(Column(criterion(study, name), holds="text"))
    return Table(say("Criteria for each category"), columns, rows, [*_notes(study, [name])])


def methods_table(study: Study) -> Table:
    say, categorizations, rows = study.say, study.spec.categorizations, []
    is_varied = len({it.estimator for it in categorizations.values()}) > 1
    for name, settings in categorizations.items():
        title = f"{words(name)}: {criterion(study, name)}"
        estimator = f" · {study.names.estimator(settings.estimator)}" if is_varied else ""
        rows.append(Row([title + estimator], "group"))
        groups = _alike(study, name)
        for cells, domains in groups.items():
            where = say.listed(map(study.names.domain, domains)) if len(groups) > 1 else say("All")
            rows.append(Row([where, *cells]))
    titles = [say("Domains"), *map(study.names.category, CATEGORIES)]
    columns = [Column(title, holds="text") for title in titles]
    notes = [*_notes(study, list(categorizations))]
    return Table(say("The methods compared, and their limits"), columns, rows, notes)


def _notes(study: Study, names: list[str]) -> Iterator[str]:
    if any(study.rows("category_thresholds", categorization=name) for name in names):
        yield study.say(
            "Limits are inclusive. In brackets is the limit derived: a kriging variance V, a "
            "relative error √V / Z*, or a distance along the variogram's major axis."
        )


def _alike(study: Study, name: str) -> dict[tuple[str, ...], list[str]]:
    """The domains that have each set of limits."""
    estimator = study.spec.estimates[study.spec.categorizations[name].estimator]
    groups: dict[tuple[str, ...], list[str]] = {}
    for domain in estimator.by_domain(study.spec.domain_names):
        cells = tuple(_limit(study, name, domain, category) for category in CATEGORIES)
        groups.setdefault(cells, []).append(domain)
    return groups


def _limit(study: Study, name: str, domain: str, category: str) -> str:
    say, settings = study.say, study.spec.categorizations[name]
    if (limit := settings.limits_in(domain).get(category)) is None:
        return say("every other estimated block") if category == "inferred" else say("no block")
    if isinstance(limit, str):
        return _in_words(study, name, limit)
    if isinstance(limit, list):
        return say("in {lengths}", lengths=study.names.lengths(limit))
    rows = study.rows("category_thresholds", categorization=name, domain=domain, category=category)
    derived = say.number(rows[0]["threshold"] if rows else None)
    if isinstance(limit, Precision):
        error, confidence = say.exact(100 * limit.error), say.exact(100 * limit.confidence)
        text = say("±{error}% at {confidence}%", error=error, confidence=confidence)
        return f"{text} ({derived})"
    exact, length = say.exact(limit), study.names.lengths([limit])
    match settings.method:
        case "drillhole_distance" | "mean_distance":
            return f"≤ {length}"
        case "variogram_sill":
            distance = f"{derived}\u00a0{study.length_unit}".strip()
            return say("≤ {share}% of the sill", share=say.exact(100 * limit)) + f" ({distance})"
        case "mean_variance":
            return say("≤ {factor} × the mean", factor=exact) + f" (V ≤ {derived})"
        case "drill_grid":
            return f"{study.names.lengths([limit, limit])} (V ≤ {derived})"
        case _:
            return f"≤ {exact}"


def _in_words(study: Study, name: str, rule: str) -> str:
    """The rule with its own measures and diagnostics spelt out, and the rest as written."""
    say, unit, settings = study.say, study.length_unit, study.spec.categorizations[name]
    terms = {
        "samples": say("samples used"),
        "holes": say("holes used"),
        "nearest": with_unit(say("distance to the nearest sample"), unit),
        "mean_distance": with_unit(say("mean distance to the samples"), unit),
        "pass": say("search pass"),
        "variance": say("kriging variance"),
        "slope": say("slope of regression"),
        "efficiency": say("kriging efficiency"),
    }
    spelt = {f"{settings.estimator}_{key}".lower(): term for key, term in terms.items()}
    if holes := getattr(settings, "holes", None):
        reach = say("distance to reach {holes:# hole|# holes}", holes=holes)
        spelt[f"{name}_hole_distance".lower()] = with_unit(reach, unit)
        spelt[f"{name}_spacing".lower()] = with_unit(say("drill spacing"), unit)
    spelt |= {"<=": "≤", ">=": "≥", "and": say("and"), "or": say("or")}
    return re.sub(r"'[^']*'|[<>]=|\w+", lambda found: spelt.get(found[0].lower(), found[0]), rule)
