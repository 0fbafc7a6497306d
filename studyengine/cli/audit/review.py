"""The commands that label, review and prune runs."""

from typing import Annotated

import typer

from studyengine.cli.commands import RunNumber, StudyPath, app
from studyengine.cli.terminal import say
from studyengine.faults import Fault, StudyError


@app.command()
def label(
    study: StudyPath,
    name: Annotated[str, typer.Argument(metavar="NAME", help="Such as year-end-2026.")],
    run: RunNumber = None,
    remove: Annotated[bool, typer.Option("--remove", help="Remove the label.")] = False,
) -> None:
    """Label a run. The label then stands wherever the run's number does."""
    from studyengine.api import review

    if remove and run is not None:
        raise StudyError(Fault("--remove takes no --run", "The label alone says which run."))
    if remove:
        say(f"Run {review.remove_label(study, name)} no longer has the label '{name}'.")
    else:
        say(f"Run {review.label(study, name, run)} has the label '{name}'.")
    say("'studyengine report' renews the report's cover.")
