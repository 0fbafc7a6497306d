"""The real and the imputed error, and the domains that it changes."""

from collections.abc import Iterator

from studyengine.report.document.model import Column, Row, Table
from studyengine.report.study import Record, Study, group_by

_MOST_DOMAINS = 7  # as columns


def errors_table(study: Study, name: str) -> Table:
    say = study.say
    error = say("Relative error")
    columns = [
        Column(say("Assay"), holds="text"),
        Column(say("Samples")),
        Column(say("Pairs")),
        Column(say("Bias"), "%"),
        Column(say("Real"), "%", band=error),
        Column(say("Imputed"), "%", band=error),
        Column(say("Inside the 80% interval"), "%"),
    ]
    rows = [
        Row(
            [
                study.names.variable(row["variable"]),
                say.fixed(row["samples"]),
                say.fixed(row["pairs"]),
                say.percent(row["bias"], signed=True),
                *(say.percent(row[it]) for it in ("error", "imputed_error", "coverage")),
            ]
        )
        for row in study.rows("imputation_summaries", imputation=name)
    ]
    note = say(
        "The bias is the mean of the real duplicates against that of their originals. The relative "
        "error is that of one assay: the root mean square of the pairs' coefficients of variation. "
        "The last two columns come from hiding a fifth of the real duplicates at a time, and "
        "imputing them."
    )
    return Table(say("Real and imputed duplicates"), columns, rows, [note])


def moved(rows: list[Record], key: str) -> float | None:
    """The share of the samples, or of the pairs, whose duplicate is in another domain."""
    total = sum(it[key] for it in rows)
    return (
        sum(it[key] for it in rows if it["domain"] != it["imputed_domain"]) / total
        if total
        else None
    )


def changes_tables(study: Study, name: str) -> Iterator[Table]:
    say, rows = study.say, study.rows("imputation_changes", imputation=name)
    if not moved(rows, "samples"):
        return
    by_domain, changed = group_by(rows, "domain"), say("Change domain")
    columns = [
        Column(say("Domain"), holds="text"),
        Column(say("Samples")),
        Column(say("Pairs")),
        Column(say("Real"), "%", band=changed),
        Column(say("Imputed"), "%", band=changed),
    ]

    def cells(own: list[Record]) -> list[str]:
        counts = (say.fixed(sum(it[key] for it in own)) for key in ("samples", "pairs"))
        return [*counts, say.percent(moved(own, "pairs")), say.percent(moved(own, "samples"))]

    lines = [Row([study.names.domain(domain), *cells(own)]) for domain, own in by_domain.items()]
    note = say(
        "The real share is among the samples that have a real duplicate of every assay. The "
        "imputed share is among all the samples, over all the realizations."
    )
    caption = say("Samples whose duplicate falls in another domain")
    yield Table(caption, columns, [*lines, Row([say("Total"), *cells(rows)], "total")], [note])
    yield _confusion(study, by_domain)


def _confusion(study: Study, by_domain: dict[str | None, list[Record]]) -> Table:
    say, label = study.say, study.names.domain
    shares = {
        (domain, it["imputed_domain"]): it["samples"] / sum(each["samples"] for each in own)
        for domain, own in by_domain.items()
        for it in own
    }
    reached = [it for it in (*study.spec.domain_names, None) if any(it == to for _, to in shares)]
    caption, band = say("Where the samples of each domain go"), say("Domain of the duplicate")
    first = Column(say("Domain of the original"), holds="text")
    if len(reached) > _MOST_DOMAINS:
        rows = [
            Row([label(domain), label(other), say.percent(share)])
            for (domain, other), share in shares.items()
            if domain != other
        ]
        return Table(
            caption, [first, Column(band, holds="text"), Column(say("Samples"), "%")], rows
        )
    rows = [
        Row([label(domain), *(say.percent(shares.get((domain, it))) for it in reached)])
        for domain in by_domain
    ]
    return Table(caption, [first, *(Column(label(it), "%", band=band) for it in reached)], rows)
