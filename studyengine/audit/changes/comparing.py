"""Everything that differs between two sides, and what it did."""

from collections.abc import Iterator

from studyengine.audit.changes.attribution.waterfall import Amounts, attribute
from studyengine.audit.changes.data import file_changes
from studyengine.audit.changes.parameters import comment_changes, differences, spec_changes
from studyengine.audit.changes.sides import Side
from studyengine.audit.changes.totals import block_means, statement_changes
from studyengine.findings import Finding
from studyengine.progress import Progress
from studyengine.store.comparisons import (
    Attribution,
    Change,
    Comparison,
    Origin,
    Remark,
    Stage,
    Total,
)


def compare(before: Side, after: Side) -> Comparison:
    parameters, wording = spec_changes(before.spec, after.spec)
    files = file_changes(before, after)
    return Comparison(
        before=_origin(before),
        after=_origin(after),
        data=files.data,
        resaved=files.resaved,
        parameters=parameters,
        wording=[*wording, *files.wording, *comment_changes(before.spec_text, after.spec_text)],
        software=list(_software(before, after)),
        statements=list(statement_changes(before, after)),
        block_means=list(block_means(before, after)),
        remarks=[_remark(it) for it in (*before.notes, *after.notes)],
    )


def attributed(
    found: Comparison, before: Side, after: Side, statement: str | None, progress: Progress
) -> Comparison:
    waterfall = attribute(before, after, statement, progress)
    attribution = None
    if waterfall.statement is not None:
        stages = [
            Stage(
                causes=[str(it) for it in bar.causes],
                changes=[*(".".join(map(str, path)) for path in bar.paths), *bar.files],
                effects=_by_category(bar.change),
                why_grouped=bar.why_grouped or None,
            )
            for bar in waterfall.bars
        ]
        attribution = Attribution(
            statement=waterfall.statement,
            before=_by_category(waterfall.before),
            stages=stages,
            after=_by_category(waterfall.after),
        )
    remarks = [*found.remarks, *map(_remark, waterfall.notes)]
    return found.model_copy(update={"attribution": attribution, "remarks": remarks})


def _by_category(amounts: Amounts) -> dict[str, Total]:
    return {
        category: Total(tonnes=tonnes, metal={k: it[category] for k, it in amounts.metal.items()})
        for category, tonnes in amounts.tonnes.items()
    }


def _origin(side: Side) -> Origin:
    return Origin(name=side.name, fingerprint=side.run.record.fingerprint)


def _remark(finding: Finding) -> Remark:
    return Remark(wording=finding.wording, details={"count": finding.count, **finding.values})


def _software(before: Side, after: Side) -> Iterator[Change]:
    yield from differences(dict(before.versions), dict(after.versions))
    known = {step.kind: step.version for step in before.steps}
    for step in after.steps:
        if (old := known.pop(step.kind, step.version)) != step.version:
            yield Change(path=f"steps.{step.kind}", action="edited", old=old, new=step.version)
