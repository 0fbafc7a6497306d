"""Families: one entry that stands for many, so that six metals in ten domains stay short.

They are written out before validation, so nothing else knows of them. Each member keeps the lines
of its family, and an entry under a member's own name is laid over the family's keys.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

from studyengine.faults import Fault
from studyengine.limits import SPEC_VALUES
from studyengine.spec.yaml_document import LinedMapping

_KEYS = {
    "variograms": ("variable", "domain"),
    "estimators": ("variable",),
    "simulations": ("variable",),
}
_VALUES_PER_MEMBER = 100  # as a family counts towards the size of the spec
_DESCRIPTIONS = {
    "variable": "Makes one of these for each variable, with the variable's name before its own.",
    "domain": "Makes one of these for each domain, with the domain's name before its own.",
}


def expand_families(data: dict[str, Any], domains: list[str]) -> Iterator[Fault]:
    """Changes the document in place. Whatever is malformed is left for validation to refuse."""
    families: dict[str, dict[str, dict[str, list[str]]]] = {}
    for section, keys in _KEYS.items():
        families[section] = {}
        for name, entry in _entries(data, section):
            lists, faults = _lists(entry, keys, (section, name))
            yield from faults
            if lists:
                families[section][name] = lists
                _replace(data, section, name, dict(_members(name, entry, lists)))
    for family, lists in families["simulations"].items():
        for variable in lists["variable"]:
            _keep_own_tails(
                data["simulations"][f"{variable}_{family}"], variable, lists["variable"]
            )
    for _, estimator in (*_entries(data, "estimators"), *_entries(data, "simulations")):
        _choose_variograms(estimator, families["variograms"], domains)
    if isinstance(declustering := data.get("declustering"), LinedMapping):
        _choose_for_declustering(declustering, families["variograms"], domains)
    for name, entry in _entries(data, "cross_validations"):
        tested = _text(entry.get("estimator"))
        if tested in families["estimators"]:
            members = {
                f"{variable}_{name}": _with(entry, "estimator", estimator=f"{variable}_{tested}")
                for variable in families["estimators"][tested]["variable"]
            }
            _replace(data, "cross_validations", name, members)
    for _, caps in _entries(data, "capping"):
        if "each_domain" in caps and "each_domain" not in domains:
            cap, line = caps.pop("each_domain"), caps.lines.pop("each_domain")
            for domain in domains:
                caps.setdefault(domain, cap)
                caps.lines.setdefault(domain, line)


def describe_families(schema: dict[str, Any]) -> dict[str, Any]:
    """Add their keys to the JSON Schema, since no model has them."""
    for section, keys in _KEYS.items():
        entry = schema["properties"][section]["additionalProperties"]
        for option in entry.get("oneOf", [entry]):
            model = schema["$defs"][option["$ref"].rpartition("/")[2]]
            for key in keys:
                names = {"type": "array", "items": {"type": "string"}}
                model["properties"][f"each_{key}"] = names | {"description": _DESCRIPTIONS[key]}
            model["required"] = [key for key in model.get("required", []) if key not in keys]
    return schema


def _entries(data: dict[str, Any], section: str) -> list[tuple[str, LinedMapping]]:
    entries = data.get(section)
    items = entries.items() if isinstance(entries, dict) else ()
    return [(name, entry) for name, entry in items if isinstance(entry, LinedMapping)]


def _lists(
    entry: LinedMapping, keys: tuple[str, ...], path: tuple[str, str]
) -> tuple[dict[str, list[str]], list[Fault]]:
    lists, faults, count = {}, [], 1
    for key in (key for key in keys if f"each_{key}" in entry):
        names = entry[f"each_{key}"]
        if key in entry:
            message = f"'{key}' and 'each_{key}' are both given"
            faults.append(Fault(message, "Keep one of them.", path=(*path, key)))
        lists[key] = [_text(name) for name in (names if isinstance(names, list) else [names])]
        if not lists[key]:
            faults.append(Fault("the list is empty", f"Name each {key}.", path=path))
        count *= len(lists[key])
    too_many = list(SPEC_VALUES.faults(count * _VALUES_PER_MEMBER, path=path))
    return {} if too_many else lists, faults + too_many


def _members(
    name: str, family: LinedMapping, lists: dict[str, list[str]]
) -> Iterator[tuple[str, LinedMapping]]:
    for values in product(*lists.values()):
        member = family
        for key, value in zip(lists, values, strict=True):
            member = _with(member, f"each_{key}", **{key: value})
            del member[f"each_{key}"], member.lines[f"each_{key}"]
        yield "_".join([*values, name]), member


def _replace(data: Any, section: str, name: str, members: dict[str, LinedMapping]) -> None:
    """The members take the family's place, since order matters to what may read what."""
    old, new = data[section], LinedMapping()
    for key, entry in old.items():
        if key == name:
            for member, keys in members.items():
                own = old.get(member, LinedMapping())
                new[member] = keys.merged(own) if isinstance(own, LinedMapping) else own
                new.lines[member] = old.lines.get(member, old.lines[name])
        elif key not in members:
            new[key], new.lines[key] = entry, old.lines[key]
    data[section] = new


def _keep_own_tails(settings: Any, variable: str, family: list[str]) -> None:
    """A member drops the tails of the other members. What it shares with them, it copies."""
    if not isinstance(settings, LinedMapping):
        return
    if isinstance(tails := settings.get("tails"), LinedMapping):
        settings["tails"] = tails = tails.merged(LinedMapping())
        for other in ({*family} & {*tails}) - {variable}:
            del tails[other], tails.lines[other]
    if isinstance(domains := settings.get("domains"), LinedMapping):
        settings["domains"] = domains = domains.merged(LinedMapping())
        for name, keys in _entries(settings, "domains"):
            domains[name] = keys.merged(LinedMapping())
            _keep_own_tails(domains[name], variable, family)


def _choose_variograms(
    estimator: LinedMapping, families: dict[str, dict[str, list[str]]], domains: list[str]
) -> None:
    """Where an estimator names a family, it takes the member of its variable and domain."""

    def member(family: str, domain: str) -> str:
        variable = estimator.get("variable", families[family].get("variable", [""])[0])
        values = {"variable": _text(variable), "domain": domain}
        return "_".join([*(values[key] for key in families[family]), family])

    shared, listed = _text(estimator.get("variogram")), estimator.get("domains", domains)
    if shared in families and "domain" not in families[shared]:
        estimator["variogram"] = shared = member(shared, "")
    if isinstance(listed, list) and shared in families:
        listed = LinedMapping({_text(domain): LinedMapping() for domain in listed})
    if not isinstance(listed, LinedMapping):
        return
    line, chosen = estimator.lines.get("variogram", 1), LinedMapping()
    for domain, keys in listed.items():
        if (
            isinstance(keys, LinedMapping)
            and (name := _text(keys.get("variogram", shared))) in families
        ):
            own = LinedMapping(variogram=member(name, domain))
            own.lines["variogram"] = keys.lines.get("variogram", line)
            keys = keys.merged(own)
        chosen[domain], chosen.lines[domain] = keys, listed.lines.get(domain, line)
    estimator["domains"] = chosen
    estimator.lines.setdefault("domains", line)
    if shared in families:
        del estimator["variogram"], estimator.lines["variogram"]


def _choose_for_declustering(
    settings: LinedMapping, families: dict[str, dict[str, list[str]]], domains: list[str]
) -> None:
    """As for an estimator of the family's first variable, but in every domain, listed or not."""
    own = settings.get("domains", LinedMapping())
    if _text(settings.get("method")) == "kriging_weights" and isinstance(own, LinedMapping):
        every = LinedMapping({domain: LinedMapping() for domain in domains})
        every.lines = dict.fromkeys(domains, settings.lines["method"])
        settings["domains"] = every.merged(own)
        _choose_variograms(settings, families, domains)


def _with(entry: LinedMapping, on_line_of: str, **keys: str) -> LinedMapping:
    added = LinedMapping(keys)
    added.lines = dict.fromkeys(keys, entry.lines[on_line_of])
    return entry.merged(added)


def _text(value: Any) -> str:
    return str(getattr(value, "written", value))
