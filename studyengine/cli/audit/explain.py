"""The command that explains one block."""

from pathlib import Path
from typing import Annotated, TypeVar

import typer

import studyengine
from studyengine.cli.commands import RunNumber, StudyPath, app
from studyengine.cli.terminal import say, show
from studyengine.faults import Fault, StudyError

Number = TypeVar("Number", int, float)


@app.command()
def explain(
    study: StudyPath,
    block: Annotated[
        str | None, typer.Option(metavar="I,J,K", help="The block's indices, from 0.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="X,Y,Z", help="A point in it, in real coordinates.")
    ] = None,
    estimator: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Default: those behind the headline statement."),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Show everything in detail.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON instead.")] = False,
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw it in an .svg or .png file.")
    ] = None,
    run: RunNumber = None,
) -> None:
    """Show why a block has its grade and category. Exits 1 if they do not reproduce."""
    from studyengine.audit.explaining.text import lines

    index, point = _numbers(block, int, "--block 12,30,4"), _numbers(at, float, "--at 510.5,80,95")
    answer = studyengine.explain(
        study, block=index, at=point, run=run, estimator=estimator, figure=figure
    )
    show(answer.to_json() if as_json else "\n".join(lines(answer, full=full)))
    if not answer.reproduces:
        say("The stored block does not follow from its samples. Run 'studyengine verify'.")
        raise typer.Exit(1)


def _numbers(text: str | None, kind: type[Number], example: str) -> list[Number] | None:
    try:
        return None if text is None else [kind(it) for it in text.split(",")]
    except ValueError:
        raise StudyError(Fault(f"cannot read '{text}'", f"Write it as in {example}.")) from None
