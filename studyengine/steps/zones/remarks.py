"""What a simulation of contacts left out, assumed or doubts."""

from collections.abc import Iterator

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.steps.zones.samples import Places

# A zone's volume is doubted if it is off by both: a share of its own, and of the whole.
_OF_THE_ZONE, _OF_THE_WHOLE = 0.15, 0.01

_FEW_LINES, _AMPLE_LINES = 3, 17  # for each spacing of the holes in a range


def on_samples(
    name: str, domains: list[str], data: Places, is_declustered: bool
) -> Iterator[Finding]:
    about = {"simulation": name}
    for number, domain in enumerate(domains):
        if number not in data.zones:
            wording = "{domain} has no composite, so {simulation} never draws it."
            yield Finding("warning", "zone_without_samples", wording, about | {"domain": domain})
    if data.overruled:
        wording = (
            "{count:# composite is|# composites are} at the place of an earlier one of another "
            "domain. {simulation} follows the earlier one."
        )
        yield Finding("warning", "coincident_samples", wording, about, count=data.overruled)
    if data.outside:
        wording = (
            "{count:# composite is|# composites are} in no domain, and {simulation} ignores "
            "{count:it|them}. To simulate that ground too, give it a domain."
        )
        yield Finding("warning", "samples_without_zone", wording, about, count=data.outside)
    if not is_declustered and len(domains) > 1:
        wording = (
            "{simulation} weighs all composites alike, as the study has no declustering by cells. "
            "Far from the holes, this favours the domains that were drilled most."
        )
        yield Finding("note", "not_declustered", wording, about)


def on_model(name: str, split: int, origin: str, sill: float) -> Iterator[Finding]:
    about: dict[str, str | float] = {"simulation": name, "split": split}
    if origin == "assumed":
        wording = (
            "Split {split} of {simulation} has too few pairs to fit a variogram, so one was "
            "assumed. Give it a model under 'variograms'."
        )
        yield Finding("warning", "assumed_variogram", wording, about)
    if not 0.9 <= sill <= 1.1:
        wording = (
            "The model for split {split} of {simulation} has a total sill of {sill:.3g}, but "
            "normal scores have a variance of 1. This distorts the proportions of the domains."
        )
        yield Finding("warning", "sill_of_scores", wording, about | {"sill": sill})


def on_blocks(name: str, unreached: int, stabilized: int) -> Iterator[Finding]:
    about = {"simulation": name}
    if unreached:
        wording = (
            "{count:# block has|# blocks have} no zone in {simulation}, as one or more of "
            "{count:its|their} nodes are out of reach of the data."
        )
        yield Finding("warning", "unsimulated_blocks", wording, about, count=unreached)
    if stabilized:
        wording = (
            "The kriging of {count:# node|# nodes} of {simulation} was ill-conditioned, and "
            "stabilized. A nugget, or a larger data.duplicates.within, avoids this."
        )
        yield Finding("warning", "stabilized_kriging", wording, about, count=stabilized)


def on_proportions(
    name: str, domains: list[str], simulated: Floats, modelled: Floats
) -> Iterator[Finding]:
    wording = (
        "{domain} takes {simulated:.1%} of the volume in {simulation}, and {modelled:.1%} in the "
        "block model. Check the anisotropy, the tree and the blocks far from the holes."
    )
    for domain, own, other in zip(domains, simulated.tolist(), modelled.tolist(), strict=True):
        if abs(own - other) > max(_OF_THE_ZONE * other, _OF_THE_WHOLE):
            values = {"simulation": name, "domain": domain, "simulated": own, "modelled": other}
            yield Finding("warning", "zone_proportion", wording, values)


def on_lines(name: str, split: int, reach: float, lines: int) -> Iterator[Finding]:
    """`reach` is the range in spacings of the holes. Only about one line in so many breaks between
    two holes, and a sum of few breaks is not Gaussian: mostly too small, and now and then large."""
    if lines < _FEW_LINES * reach:
        wording = (
            "Split {split} of {simulation} has a long range for its {lines:,} lines, so its "
            "contact moves too little in most realizations and too far in a few. Set lines to "
            "{wanted:,.0f} or more."
        )
        values = {"split": split, "lines": lines, "wanted": round(_AMPLE_LINES * reach, -1)}
        yield Finding("warning", "few_lines", wording, {"simulation": name, **values})
