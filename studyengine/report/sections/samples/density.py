"""Whether grades were weighted by density."""

from collections.abc import Iterator

from studyengine.report.study import Study


def basis(study: Study) -> Iterator[str]:
    say, names, rows = study.say, study.names, study.rows("density_weighting")
    if not (weighted := [row for row in rows if row["is_weighted"]]):
        return
    density = names.variable(rows[0]["variable"])
    if len(weighted) == len(rows):
        yield say("Grades are weighted by density ({density}).", density=density)
    else:
        yield say(
            "Grades are weighted by density ({density}) in {domains}, and not elsewhere.",
            density=density,
            domains=say.listed(names.domain(row["domain"]) for row in weighted),
        )


def method(study: Study) -> Iterator[str]:
    say, rows = study.say, study.rows("density_weighting")
    if not (weighted := [row for row in rows if row["is_weighted"]]):
        if rows:
            yield say("Too few samples have a density for it to weight the grades.")
        return
    yield from basis(study)
    yield say(
        "The grade of a composite or a block is its metal over its mass, and validation compares "
        "means by mass. Other statistics, and simulations, do not weight composites by density."
    )
    if count := sum(row["samples"] - row["measured"] for row in weighted):
        yield say(
            "For {count:# sample|# samples} without a density, it is worked out from the grades.",
            count=count,
        )
