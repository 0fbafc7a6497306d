"""The simplest model that the points ask for.

Spheres are taken unless ellipsoids fit clearly better. And a fit that is poor, or has a range that
the points do not determine, gives up its freedoms one by one, each only if the points hardly miss
it: structures, then the difference of two axes, then all anisotropy, then ranges beyond the lags.
What the spec holds stays held.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from studyengine.geostat.variography.fitting.fit import (
    ALL_BUT_STRAIGHT,
    RESTRAINT,
    Fallback,
    Fit,
    Held,
    fit_as_asked,
)
from studyengine.geostat.variography.fitting.lags import Lags
from studyengine.geostat.variography.fitting.unknowns import Wanted

POOR_MISFIT = 0.15
# A freer model must leave less than this share of a simpler one's misfit to be preferred.
_CLEARLY_BETTER = 0.85
_UNSEEN_MISFIT = 0.005  # a difference that no plot would show
_DIRECTIONS_LEEWAY = 0.05
_EXTREME = 10  # the longest range over the shortest
_LONGEST_RANGES = 0.999, 1.5, 0.999 * ALL_BUT_STRAIGHT  # times the farthest lag

_Structures = dict[int, Wanted]  # those that are left, by their place among the wanted


class _Trial(NamedTuple):
    structures: _Structures
    fit: Fit


def fit_model(
    directions: Sequence[Lags], wanted: Sequence[Wanted], nugget: float | None, dimensions: int
) -> Fit:
    """A `nugget` of None is sought."""
    return fit_together([directions], wanted, [[nugget, *(it.sill for it in wanted)]], dimensions)


def fit_together(
    variables: Sequence[Sequence[Lags]], wanted: Sequence[Wanted], held: Held, dimensions: int
) -> Fit:
    """As `fit_as_asked`, or a simpler model that the points support."""

    restraint = RESTRAINT

    def tried(structures: _Structures) -> _Trial:
        sills = [[given[0], *(given[1 + number] for number in structures)] for given in held]
        return _Trial(
            structures,
            fit_as_asked(variables, [*structures.values()], sills, dimensions, restraint),
        )

    asked = best = tried(dict(enumerate(wanted)))
    if is_restrained := asked.fit.misfit > POOR_MISFIT and _is_extreme(asked):
        # Amid such noise, a sheet through the holes is likelier to be an artefact of the drilling.
        restraint = 2 * RESTRAINT
        asked = best = tried(asked.structures)
    is_simplified = False
    if all(each.is_free for each in wanted) and not _is_round(asked.fit):
        spheres = tried(_spheres(asked.structures))
        if is_simplified := asked.fit.misfit >= _CLEARLY_BETTER * spheres.fit.misfit:
            best = spheres
    sought = [number for number in asked.structures if held[0][1 + number] is None]
    allowed = asked.fit.misfit / _CLEARLY_BETTER + _UNSEEN_MISFIT
    last, fallbacks = _fall_back(best, tried, allowed, sought, dimensions)
    if is_restrained:
        fallbacks = ("restrained", *fallbacks)
    return replace(_in_places(last, best.fit), simplified=is_simplified, fallbacks=fallbacks)


def _fall_back(
    best: _Trial,
    tried: Callable[[_Structures], _Trial],
    allowed: float,
    sought: list[int],
    dimensions: int,
) -> tuple[_Trial, tuple[Fallback, ...]]:
    """`sought` are the structures whose sills are."""
    # Noise in some directions must not excuse missing one that is well known, as down the holes.
    allowed_each = best.fit.by_direction / _CLEARLY_BETTER + _DIRECTIONS_LEEWAY
    taken: list[Fallback] = []
    refused: set[Fallback] = set()  # A model that is simpler still would miss the points as well.
    while best.fit.misfit > POOR_MISFIT or _has_doubt(best.fit, "longest", "unseen"):
        for fallback, structures in _simpler(best, sought, dimensions):
            if fallback in refused and fallback != "shorter_ranges":
                continue
            trial = tried(structures)
            if trial.fit.misfit <= allowed and (trial.fit.by_direction <= allowed_each).all():
                taken.append(fallback)
                best = trial
                break
            refused.add(fallback)
        else:
            break
    return best, tuple(dict.fromkeys(taken))


def _simpler(
    trial: _Trial, sought: list[int], dimensions: int
) -> Iterator[tuple[Fallback, _Structures]]:
    """Each way to give up one freedom, in the order that they are tried."""
    structures, fit = trial
    sills = {number: it.sill for number, it in zip(structures, fit.model.structures, strict=True)}
    used = {number: structures[number] for number in structures if sills[number]}
    unheld = [number for number in used if number in sought and not any(used[number].ranges)]
    if unheld and len(used) > 1:
        least = min(unheld, key=lambda number: sills[number])
        yield "fewer_structures", {number: used[number] for number in used if number != least}
    shaped = [number for number in used if _has_free_shape(used[number])]
    if shaped and not _is_round(fit):
        if dimensions == 3 and not any(used[number].is_disc for number in shaped):
            discs = {number: replace(used[number], is_disc=True) for number in shaped}
            yield "equal_axes", used | discs
        yield "isotropic", _spheres(used)
    for longest in _LONGEST_RANGES if _has_doubt(fit, "longest") else ():
        yield "shorter_ranges", {n: replace(each, longest=longest) for n, each in used.items()}


def _has_free_shape(wanted: Wanted) -> bool:
    return len(wanted.ranges) > 1 and not any(wanted.ranges)


def _spheres(structures: _Structures) -> _Structures:
    return {
        number: replace(each, ranges=(None,), is_disc=False) if _has_free_shape(each) else each
        for number, each in structures.items()
    }


def _is_round(fit: Fit) -> bool:
    return all(len(set(it.ellipsoid.radii)) == 1 for it in fit.model.structures if it.sill)


def _is_extreme(trial: _Trial) -> bool:
    return any(
        max(found.ellipsoid.radii) > _EXTREME * min(found.ellipsoid.radii)
        for found, each in zip(trial.fit.model.structures, trial.structures.values(), strict=True)
        if found.sill and each.is_free
    )


def _has_doubt(fit: Fit, *causes: str) -> bool:
    return any(doubt.cause in causes for doubt in fit.doubts)


def _in_places(trial: _Trial, whole: Fit) -> Fit:
    """With the structures that were given up back in their places, and sills of zero."""
    fit, places = trial.fit, list(trial.structures)
    found = dict(zip(places, fit.model.structures, strict=True))
    structures = tuple(
        found.get(number, replace(structure, sill=0.0))
        for number, structure in enumerate(whole.model.structures)
    )
    doubts = [doubt._replace(structure=places[doubt.structure]) for doubt in fit.doubts]
    return replace(fit, model=replace(fit.model, structures=structures), doubts=doubts)
