"""How the blocks were put into blasts, phases and other groups."""

from statistics import median

from studyengine.formats.input_file import file_name
from studyengine.report.document.model import Column, Row, Table
from studyengine.report.names import words
from studyengine.report.study import Study
from studyengine.spec.sections.volumes.block_groups import BlockGroups


def groups_table(study: Study) -> Table:
    say, rows = study.say, []
    for name, groups in study.spec.block_groups.items():
        sizes = [
            row["blocks"] for row in study.rows("block_groups", grouping=name) if row["blocks"]
        ]
        (whole,) = study.query("SELECT count(*) AS blocks FROM blocks")
        counts = (len(sizes), min(sizes), median(sizes), max(sizes), whole["blocks"] - sum(sizes))
        rows.append(Row([words(name), _source(study, groups), *(say.fixed(it) for it in counts)]))
    sizes_of = (say("Min."), say("Median"), say("Max."))
    columns = [
        *(Column(title, holds="text") for title in (say("Grouping"), say("Defined by"))),
        Column(say("Groups")),
        *(Column(title, band=say("Blocks in a group")) for title in sizes_of),
        Column(say("Blocks in none")),
    ]
    return Table(say("Groups of blocks"), columns, rows)


def _source(study: Study, groups: BlockGroups) -> str:
    if groups.polygons:
        return study.say("The polygons of {file}", file=file_name(groups.polygons.file))
    if groups.max_distance:
        return study.say(
            "The nearest sample of the bench, within {distance}",
            distance=study.names.lengths([groups.max_distance]),
        )
    return str(groups.blocks)
