"""Where the block model's imported columns and its densities came from."""

from collections.abc import Iterable

from studyengine.formats.input_file import file_name
from studyengine.report.document.model import Column, Row, Table
from studyengine.report.study import Study
from studyengine.spec.expressions import columns_in


def files_read(study: Study, columns: Iterable[str]) -> list[str]:
    """The names of the imported files that hold any of these columns."""
    model, wanted = study.spec.block_model, {name.lower() for name in columns}
    return [
        file_name(it.file)
        for it in (model.imports.values() if model else ())
        if wanted & {name.lower() for name in it.columns}
    ]


def with_origin(study: Study, expression: str) -> str:
    """An expression on the blocks, with the files and the estimates that it reads."""
    say, read = study.say, columns_in(expression)
    estimates = [
        estimate_origin(study, name) for name in study.spec.estimates if name.lower() in read
    ]
    if origins := [*files_read(study, read), *estimates]:
        return say("{expression}, from {origin}", expression=expression, origin=say.listed(origins))
    return expression


def estimate_origin(study: Study, name: str) -> str:
    if (column := getattr(study.spec.estimates[name], "column", None)) is None:
        return study.names.estimator(name)
    assert study.spec.block_model
    return study.say(
        "column {column} of {file}",
        column=study.spec.block_model.imported[column].column,
        file=study.say.listed(files_read(study, [column])),
    )


def imports_table(study: Study) -> Table:
    say, model, rows = study.say, study.spec.block_model, []
    for it in model.imports.values() if model else ():
        placed = say("Centres") if it.x else say("Grid order")
        if it.first_index is not None:
            placed = say("Indices from {first}", first=it.first_index)
        for index, (name, column) in enumerate(it.columns.items()):
            subject = ["", ""] if index else [file_name(it.file), placed]
            unit = say("Code") if column.type == "category" else column.unit or "–"
            rows.append(
                Row([*subject, column.column, name, unit, ", ".join(column.missing) or "–"])
            )
    columns = [
        *(Column(title, holds="text") for title in (say("File"), say("Placed by"), say("Column"))),
        Column(say("Name"), holds="code"),
        *(Column(title, holds="text") for title in (say("Unit"), say("Missing"))),
    ]
    note = say("These values were taken as they are. This study did not compute them.")
    return Table(say("Columns imported from existing block models"), columns, rows, [note])


def density_table(study: Study) -> Table:
    """Empty where one number serves for every block."""
    say, model, rows = study.say, study.spec.block_model, []
    if model and isinstance(model.density, str | dict):
        given = model.densities(study.spec.domain_names)
        for row in study.rows("densities"):
            density = given[row["domain"]]
            cells = [
                study.names.domain(row["domain"]),
                with_origin(study, density) if isinstance(density, str) else say("A fixed value"),
                *(say.fixed(row[key], 2) for key in ("min", "mean", "max")),
                say.fixed(row["without_density"]),
            ]
            rows.append(Row(cells, "attention" if row["without_density"] else "plain"))
    columns = [
        *(Column(title, holds="text") for title in (say("Domain"), say("Given by"))),
        *(Column(title, "t/m³") for title in (say("Min."), say("Mean"), say("Max."))),
        Column(say("Blocks without")),
    ]
    return Table(say("Dry bulk density"), columns, rows)


def density_note(study: Study) -> str:
    say, model = study.say, study.spec.block_model
    assert model
    given = model.densities(study.spec.domain_names)
    worded = {
        domain: with_origin(study, it) if isinstance(it, str) else f"{say.exact(it)} t/m³"
        for domain, it in given.items()
    }
    if len(set(worded.values())) > 1:
        parts = (f"{study.names.domain(domain)}: {text}" for domain, text in worded.items())
        return say(
            "Tonnes are metric. Dry bulk density is set by domain. {densities}.",
            densities="; ".join(parts),
        )
    domain, density = next(iter(given.items()))
    if isinstance(density, str):
        return say(
            "Tonnes are metric. Each block's dry bulk density is {density}.", density=worded[domain]
        )
    return say(
        "Tonnes are metric, at a dry bulk density of {density} t/m³.", density=say.exact(density)
    )
