"""The command that takes a view out of a stored run."""

from pathlib import Path
from typing import Annotated

import typer

import studyengine
from studyengine.cli.commands import RunNumber, StudyPath, app
from studyengine.cli.terminal import say, show


@app.command()
def export(
    study: StudyPath,
    out: Annotated[
        Path,
        typer.Argument(metavar="OUT", help="A .csv, .parquet, .gslib, .vtk, .omf or .xlsx file."),
    ],
    view: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The view. Default: blocks, or statements for .xlsx."),
    ] = None,
    columns: Annotated[
        str | None, typer.Option(metavar="A,B", help="The columns to write. Default: all.")
    ] = None,
    decimal: Annotated[
        str,
        typer.Option(metavar="MARK", help='"," gives a CSV with decimal commas and semicolons.'),
    ] = ".",
    run: RunNumber = None,
) -> None:
    """Write blocks, composites, the statement or any view for another program."""
    from studyengine.cli import bars

    results = studyengine.open_results(study, run)
    names = columns.replace(",", " ").split() if columns else None
    with bars.for_stderr().task("export"):
        exported = results.export(out, view, columns=names, decimal=decimal)
    show("\n".join(map(str, exported.files)))
    for note in exported.notes:
        say(f"note: {note}")
