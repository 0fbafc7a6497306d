"""The commands. Each imports what it needs, so that `--help` stays instant."""

import json
from pathlib import Path
from typing import Annotated

import typer

import studyengine
from studyengine.cli.terminal import say, show
from studyengine.store.folder import keeping_claims

app = typer.Typer(
    help="Estimate mineral resources: from a YAML study to an auditable report.",
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Put a path or a query that has spaces in double quotes.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

SpecPath = Annotated[Path, typer.Argument(metavar="SPEC", help="The study's YAML file.")]
StudyPath = Annotated[
    Path,
    typer.Argument(metavar="STUDY", help="A results folder, its database, or the study's spec."),
]
RunNumber = Annotated[
    str | None,
    typer.Option("--run", metavar="RUN", help="A run's number or label. Default: the latest."),
]
Templates = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Your own templates. Default: STUDYENGINE_TEMPLATES."),
]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        show(f"studyengine {version('studyengine')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to start the study.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="The example to copy; porphyry by default.")
    ] = None,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FOLDER", help="Draft a spec for the tables in a folder."),
    ] = None,
) -> None:
    """Start a study from an example, or from your own tables."""
    spec = studyengine.init(folder, example, source=source)
    show(str(spec))
    if source is not None:
        studyengine.check(spec)  # so that faults which no key settles are told now
        say("Read the lines marked GUESS or CHECK, and the list of files that were not used.")
    say(f'Next: studyengine run "{spec}"')


@app.command()
def check(
    spec: SpecPath,
    csv: Annotated[bool, typer.Option("--csv", help="Print every finding, as CSV.")] = False,
) -> None:
    """Validate a spec and its data, estimating nothing."""
    from studyengine.cli import answers, bars, summaries

    checked = studyengine.check(spec, progress=bars.for_stderr())
    if csv:
        answers.show_findings(checked.findings)
    else:
        summaries.show_checked(checked)


@app.command()
@keeping_claims()  # until the summary has been read
def run(
    spec: SpecPath,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write. Default: results/<name> beside SPEC."),
    ] = None,
    report: Annotated[bool, typer.Option(help="Write the HTML and PDF reports.")] = True,
    templates: Templates = None,
    label: Annotated[str | None, typer.Option(metavar="NAME", help="Label the run.")] = None,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict", help="Exit 1 if a review check needs attention and is not justified."
        ),
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use the Dask cluster at tcp://HOST:PORT.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Start a cluster of N workers on this machine.")
    ] = None,
) -> None:
    """Run a study, reusing every step that has not changed."""
    from studyengine.cli import bars, summaries

    completed = studyengine.run(
        spec,
        out,
        report=report,
        templates=templates,
        label=label,
        scheduler=scheduler,
        workers=workers,
        progress=bars.for_stderr(),
    )
    state = summaries.show_completed(completed)
    if strict and state.unjustified:
        summaries.show_unjustified(state, completed.review_file)
        raise typer.Exit(1)


@app.command()
def fit(spec: SpecPath) -> None:
    """Fit the variogram models that ask for it, and write their numbers into the spec."""
    from studyengine.cli import bars
    from studyengine.spec.rewriting.models import model_lines

    fitted = studyengine.fit(spec, progress=bars.for_stderr())
    if not fitted.models:
        say("No variogram asks for a fit. One does with model: {fit: [spherical, spherical]}.")
        return
    for name, model in fitted.models.items():
        show("\n  ".join([f"{name}:", *model_lines(model, "  ")]))
    for finding in fitted.findings.to_pylist():
        say(f"{finding['severity']}: {finding['message']}")
    say(f"Written to {fitted.spec}. Run the study, and judge each model against its plots.")


@app.command()
def report(
    study: StudyPath,
    run: RunNumber = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to write. Default: beside the database."),
    ] = None,
    templates: Templates = None,
) -> None:
    """Write the reports of a stored run again."""
    from studyengine.cli import bars

    results = studyengine.open_results(study, run)
    with bars.for_stderr().task("write the reports"):
        paths = results.report(out, templates=templates)
    if out is None and results.run != (latest := studyengine.open_results(study).run):
        say(f"The reports in this folder are now of run {results.run}. The latest run is {latest}.")
    show("\n".join(map(str, paths)))


@app.command()
def query(
    study: StudyPath,
    sql: Annotated[str, typer.Argument(metavar="SQL", help='Such as "FROM statements".')],
    csv: Annotated[bool, typer.Option("--csv", help="Print every row, at full precision.")] = False,
    run: RunNumber = None,
) -> None:
    """Run read-only SQL on a run's views."""
    from studyengine.cli import answers

    answer = studyengine.open_results(study, run).query(sql)
    (answers.show_csv if csv else answers.show_answer)(answer)


@app.command()
def runs(study: StudyPath) -> None:
    """List the stored runs."""
    from studyengine.cli import summaries

    summaries.show_runs(studyengine.open_results(study).runs())


@app.command()
def schema() -> None:
    """Print the JSON Schema of a spec, for an editor."""
    show(json.dumps(studyengine.schema(), indent=1))
