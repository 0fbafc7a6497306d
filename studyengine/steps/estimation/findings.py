"""What an estimate left out, replaced or doubts."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.estimation import Estimates, Samples
from studyengine.steps.estimation.recipes import Recipe
from studyengine.steps.preparation.selection import selected
from studyengine.steps.tables import coordinates, is_known


def block_findings(
    recipe: Recipe, composites: pa.Table, blocks: pa.Table, found: Estimates
) -> Iterator[Finding]:
    about, samples = _about(recipe), recipe.samples(composites)
    complete = recipe.has_drift(blocks)
    if count := int(np.sum((found.search_pass == 0) & complete)):
        wording = (
            "{count:# block|# blocks} in {domain} {count:has|have} too few samples in reach of "
            "{estimator}."
        )
        yield Finding("warning", "unestimated_blocks", wording, about, count=count)
    if count := int(np.sum(~complete)):
        wording = (
            "The drift of {estimator} has no value in {count:# block|# blocks} of {domain}, left "
            "unestimated."
        )
        yield Finding("warning", "unestimated_blocks", wording, about, count=count)
    yield from recipe.low_estimates(found.value)
    yield from system_findings(recipe, found)
    yield from _sample_findings(recipe, composites, samples)
    yield from _surface_findings(recipe, blocks)
    if count := int(np.sum(found.borrowed > 0)):
        wording = (
            "{estimator} uses samples from across a soft boundary in {count:# block|# blocks} of "
            "{domain}."
        )
        yield Finding("note", "soft_boundary", wording, about, count=count)
    highest = float(samples.values.max(initial=-np.inf))
    if getattr(recipe.estimator, "drift", None) and (count := int(np.sum(found.value > highest))):
        wording = (
            "{estimator} is above its highest sample, {highest:.3g}, in {count:# block|# blocks} "
            "of {domain}. Check that its drift is not extrapolated too far."
        )
        values = about | {"highest": highest}
        yield Finding("warning", "estimates_above_the_samples", wording, values, count=count)


def system_findings(recipe: Recipe, found: Estimates) -> Iterator[Finding]:
    """On the kriging systems, of blocks or of a cross-validation alike."""
    if found.regularized is not None and (count := int(found.regularized.sum())):
        wording = (
            "{count:# kriging system|# kriging systems} of {estimator} in {domain} "
            "{count:was|were} ill-conditioned, and stabilized. A nugget, or a larger "
            "data.duplicates.within, avoids this."
        )
        yield Finding("warning", "stabilized_kriging", wording, _about(recipe), count=count)
    if found.without_drift is not None and (count := int(found.without_drift.sum())):
        wording = (
            "In {count:# neighbourhood|# neighbourhoods} of {estimator} in {domain} the samples "
            "cannot determine the drift, so ordinary kriging was used. More holes in the search, "
            "or a simpler drift, avoids this."
        )
        yield Finding("warning", "undetermined_drift", wording, _about(recipe), count=count)


def _about(recipe: Recipe) -> dict[str, str | float]:
    return {"estimator": recipe.name, "domain": recipe.domain}


def _sample_findings(recipe: Recipe, composites: pa.Table, samples: Samples) -> Iterator[Finding]:
    estimator, about = recipe.estimator, _about(recipe)
    own = selected(composites, recipe.domain, estimator.sources)
    own &= is_known(composites, estimator.variable)
    if count := int(np.sum(own & ~recipe.has_drift(composites, are_blocks=False))):
        wording = (
            "{estimator} leaves out {count:# sample|# samples} of {domain}, where its drift has "
            "no value."
        )
        yield Finding("warning", "samples_without_drift", wording, about, count=count)
    if high := estimator.high_grades:
        about |= {"above": high.above}
        if count := int(np.sum(samples.values[: len(samples) - samples.borrowed] > high.above)):
            wording = (
                "{estimator} restricts the reach of {count:# sample|# samples} above {above:g} in "
                "{domain}."
            )
            yield Finding("note", "restricted_high_grades", wording, about, count=count)
        else:
            wording = "No sample of {estimator} in {domain} is above {above:g}: none is restricted."
            yield Finding("note", "restricted_high_grades", wording, about)


def _surface_findings(recipe: Recipe, blocks: pa.Table) -> Iterator[Finding]:
    if recipe.surface and recipe.normals:
        (low, high), points = recipe.normals.bounds, coordinates(blocks)
        outside = np.linalg.norm(points - np.clip(points, low, high), axis=1)
        if count := int(np.sum(outside > np.linalg.norm(high - low) / 2)):
            wording = (
                "{count:# block|# blocks} of {domain} {count:lies|lie} far from the surface that "
                "{estimator} follows. Check its extent and its coordinates."
            )
            about, file = _about(recipe), recipe.surface.name
            yield Finding("warning", "far_from_surface", wording, about, file, count=count)
