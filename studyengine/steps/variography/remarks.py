"""What a fit could not settle, and lags that would mislead it, told as findings."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from studyengine.findings import Finding
from studyengine.geostat.variography.fitting import POOR_MISFIT, Fit, JointFit
from studyengine.spec.root import Spec
from studyengine.spec.sections.variography.models import Structure

_SHORTEST_LAG = 0.9  # of the composites' length


def has_short_downhole_lag(spec: Spec, name: str) -> bool:
    experimental = spec.variograms[name].experimental
    if spec.composites is None or spec.vein or not (experimental and experimental.downhole):
        return False
    return experimental.downhole.lag < _SHORTEST_LAG * spec.composites.length


def remarks_on_lags(spec: Spec) -> Iterator[Finding]:
    for name, variogram in spec.variograms.items():
        if has_short_downhole_lag(spec, name):
            assert spec.composites and variogram.experimental and variogram.experimental.downhole
            downhole = variogram.experimental.downhole
            wording = (
                "The downhole lag of the variogram {name} is {lag:g}, but the composites are "
                "{length:g} long. Some lags then hold only short ends, and may give a false nugget."
            )
            lengths = {"lag": downhole.lag, "length": spec.composites.length}
            yield Finding("warning", "short_downhole_lag", wording, {"name": name, **lengths})


def remarks_on(
    name: str, fit: Fit, written: Mapping[int, Structure], *, turns: bool, dimensions: int
) -> Iterator[Finding]:
    """`written` holds the structures that were kept, by their place in the fit."""
    about: dict[str, str | float] = {"name": name}
    if fit.misfit > POOR_MISFIT:
        wording = (
            "The model fitted to the variogram {name} misses its points by {percent:.0f}% on "
            "average. Look at its plots; capping, longer lags or a correlogram may steady them."
        )
        yield Finding("warning", "poor_fit", wording, about | {"percent": 100 * fit.misfit})
    if not written:
        wording = (
            "The variogram {name} shows no continuity, so its fitted model is a pure nugget, and "
            "kriging with it gives the plain mean of the samples."
        )
        yield Finding("warning", "pure_nugget", wording, about)
    elif (unused := len(fit.model.structures) - len(written)) and not fit.fallbacks:
        wording = "The fit of the variogram {name} had no use for {count:# structure|# structures}."
        yield Finding("note", "unused_structure", wording, about, count=unused)
    if written:
        yield from _on_fallbacks(fit, about, len(written))
    if written and fit.simplified:
        wording = (
            "The variogram {name} was fitted as isotropic, since an anisotropy fits its points "
            "hardly better. Hold a rotation to fit one anyway."
        )
        yield Finding("note", "isotropic_fit", wording, about)
    if turns and fit.turning == "not_at_all":
        wording = (
            "The directions of the variogram {name} cannot determine an orientation, so the "
            "fitted axes follow its first directions. Add directions, or hold the rotation."
        )
        yield Finding("warning", "undetermined_orientation", wording, about)
    elif turns and fit.turning == "about_vertical" and dimensions == 3:
        wording = (
            "The directions of the variogram {name} determine an azimuth but no dip, so one fitted "
            "axis is kept vertical. Add plunging directions, or hold the rotation."
        )
        yield Finding("warning", "undetermined_orientation", wording, about)
    if any(doubt.cause == "tied" for doubt in fit.doubts):
        wording = (
            "The directions of the variogram {name} cannot tell all its axes apart, so some share "
            "a fitted range. Add a direction along each axis."
        )
        yield Finding("warning", "undetermined_range", wording, about)
    for place, (number, structure) in enumerate(written.items(), start=1):
        ranges = structure.ranges * 3
        doubts = ((it.cause, ranges[it.axis]) for it in fit.doubts if it.structure == number)
        for cause, length in dict.fromkeys(doubts):
            yield from _on_a_range(cause, about | {"structure": place, "range": length})


def _on_fallbacks(fit: Fit, about: Mapping[str, str | float], kept: int) -> Iterator[Finding]:
    if fit.fallbacks and kept < len(fit.model.structures):
        wording = (
            "The fit asked of the variogram {name} was poor or left a range open, so it has only "
            "{count:# structure|# structures}, which its points support."
        )
        yield Finding("note", "simpler_fit", wording, about, count=kept)
    if "isotropic" in fit.fallbacks:
        wording = (
            "The fit asked of the variogram {name} was poor or left a range open, so it is "
            "isotropic where no range is held, which its points support."
        )
        yield Finding("note", "simpler_fit", wording, about)
    elif "equal_axes" in fit.fallbacks:
        wording = (
            "The fit asked of the variogram {name} was poor or left a range open, so two of its "
            "axes share their ranges, which its points support."
        )
        yield Finding("note", "simpler_fit", wording, about)
    if "restrained" in fit.fallbacks:
        wording = (
            "The fit asked of the variogram {name} was poor and had an anisotropy of over 10 to 1, "
            "so that was restrained. Hold a rotation if the rock is so layered."
        )
        yield Finding("note", "simpler_fit", wording, about)
    if "shorter_ranges" in fit.fallbacks:
        wording = (
            "The points of the variogram {name} do not level off, so its ranges were kept as short "
            "as they allow. There may be a trend, or the lags may be too few."
        )
        yield Finding("note", "simpler_fit", wording, about)


def _on_a_range(cause: str, values: Mapping[str, str | float]) -> Iterator[Finding]:
    if cause == "longest":
        wording = (
            "The range of {range:g} in structure {structure} of the variogram {name} runs toward "
            "the bound of the fit: the points do not level off. There may be a trend or a zonal "
            "anisotropy, or the lags may be too few."
        )
        yield Finding("warning", "range_at_its_bound", wording, values)
    elif cause == "unseen":
        wording = (
            "The range of {range:g} in structure {structure} of the variogram {name} is a guess: "
            "no lag along that axis is short enough to measure it."
        )
        yield Finding("warning", "undetermined_range", wording, values)
    elif cause == "beyond":
        wording = (
            "The range of {range:g} in structure {structure} of the variogram {name} lies beyond "
            "the last lag, so it is extrapolated."
        )
        yield Finding("note", "extrapolated_range", wording, values)


def remarks_on_pairs(name: str, fit: JointFit, variables: Sequence[str]) -> Iterator[Finding]:
    """What a fit of several variables adds."""

    def title(pair: tuple[int, int]) -> str:
        return " × ".join(variables[it] for it in dict.fromkeys(pair))

    pairs = combinations(range(len(variables)), 2)
    if apart := [title(pair) for pair in pairs if pair not in fit.misfits]:
        wording = (
            "The variogram {name} has no pairs for {pairs}, since too few composites have both "
            "variables. Those cross sills are not measured: they are zero, or whatever keeps the "
            "model valid. Type the matrices if the variables are related."
        )
        about = {"name": name, "pairs": ", ".join(apart)}
        yield Finding("warning", "undetermined_cross_sills", wording, about)
    worst = max(fit.misfits, key=lambda pair: fit.misfits[pair])
    if fit.misfits[worst] > POOR_MISFIT >= fit.shapes.misfit:
        wording = (
            "The model fitted to the variogram {name} suits {pair} least, and misses its points by "
            "{percent:.0f}%. The variables share their ranges, so another structure may help."
        )
        percent = 100 * fit.misfits[worst]
        yield Finding(
            "warning", "poor_fit", wording, {"name": name, "pair": title(worst), "percent": percent}
        )
