"""What a review check that needs attention means for the estimate."""

from studyengine.report.language import Language


def meaning_of(say: Language, check: str) -> str | None:
    return {
        "duplicate_failures": say(
            "Too many pairs differ by more than their limit, so single assays are imprecise."
        ),
        "reference_bias": say(
            "The laboratory's mean is off the certified value. The samples may share that bias."
        ),
        "reference_failures": say("Too many batches have a result outside the control limits."),
        "blank_failures": say("Samples may have been contaminated or swapped."),
        "global_bias": say(
            "The nearest neighbour declusters the same data, so the estimate may be biased."
        ),
        "smoothing": say(
            "The estimate varies less or more than true blocks should, which distorts tonnes and "
            "grade above a cut-off."
        ),
        "capping_metal_loss": say("Much of the metal depends on a few values and on their cap."),
        "compositing_metal_loss": say("Metal in short lengths of core reaches no estimate."),
        "cross_validation_slope": say(
            "Below 1, high estimates overstate the grade and low ones understate it. Above 1, it "
            "is the other way round."
        ),
        "sill_against_variance": say(
            "Kriging variances, and any category that rests on them, scale with the sill."
        ),
        "solid_volume": say("The error in the volume passes into the tonnes."),
        "data_outside_model": say("The ground around those data is in no tonnage."),
        "possible_air": say(
            "No topography is given, so blocks that are higher than the data count as rock."
        ),
        "unestimated_blocks": say(
            "This share of the domain has too few data in reach, and so has no grade."
        ),
        "negative_estimates": say("A negative grade takes metal from any total that includes it."),
        "stated_without_grade": say("Those tonnes count as holding none of this metal."),
        "pit_at_grid_side": say("The pit is larger than one that paid for all its walls."),
        "measured_on_one_hole": say("One hole cannot show continuity between holes."),
        "inferred_extrapolated": say(
            "This share lies outside the outermost data, where grades are extrapolated."
        ),
    }.get(check)
