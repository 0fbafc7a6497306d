"""A block's category by each categorization, and its place in each statement."""

from collections.abc import Iterator

import pyarrow as pa

from studyengine.audit.explaining.model import Category, Limit, Standing, Values, shown
from studyengine.audit.explaining.replay import Replay
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.resources.categorizations import CATEGORIES, Rules, Simulated
from studyengine.steps.categories.assignment import Categorize, Judgement
from studyengine.steps.categories.criteria import Criteria
from studyengine.steps.categories.ranks import NAMES
from studyengine.steps.resources.statement import State
from studyengine.steps.tables import query


class Categories:
    def __init__(self, replay: Replay) -> None:
        steps = [it for it in replay.plan.steps if isinstance(it, Categorize)]
        self._stated = {it.categorization for it in replay.spec.statements.values()}
        self._replay = replay
        self._judged: list[tuple[Categorize, Judgement]] = []
        for step in steps:
            replay.require(step)
            # Of every block, since smoothing and some limits depend on the others.
            self._judged.append((step, step.judge(replay)))

    def explain(self, row: int, block: Values) -> Iterator[Category]:
        for step, judgement in self._judged:
            judge, ranks, ledger = judgement
            is_shown = step.name in self._stated or not self._stated
            answer = Category(step.name, step.settings.method, block[step.name], is_shown)
            answer.by_limits = NAMES[ranks[row]]
            answer.reproduces = NAMES[judgement.final_ranks[row]] == answer.stored
            for criteria in judge.domains if block[step.settings.estimator] is not None else ():
                if criteria.recipe.domain == block["domain"]:
                    own = step.judged_rows(self._replay, range(row, row + 1))
                    answer.limits = list(_limits(criteria, own, block))
            if not answer.limits:
                answer.note = f"Only blocks estimated by {step.settings.estimator} get a category."
            for move in [it for it in ledger.moves if it.rows[row]] if ledger else ():
                cause = f"smoothing ({move.cause})"
                if move.override:
                    reason = step.settings.overrides[move.override].reason
                    cause = f"the override {move.override} ({reason})"
                answer.changes.append(f"made {NAMES[move.rank] or 'unclassified'} by {cause}")
            yield answer


def _limits(criteria: Criteria, own: pa.Table, block: Values) -> Iterator[Limit]:
    settings, name = criteria.settings, criteria.name
    for category in CATEGORIES:
        limit, read = criteria.limits.get(category), [f"{name}_criterion"]
        if limit is None and category != "inferred":
            continue
        if limit is None:
            rule, read = "any other estimated block", []
        elif isinstance(settings, Rules):
            rule, read = limit, list(columns_in(limit))
        elif isinstance(settings, Simulated):
            rule, read = (
                f"the precision required of a volume of {described(limit)}",
                [f"{name}_{category}_probability"],
            )
        else:
            rule = f"{name}_criterion <= {shown(float(criteria.bound(category)))}"
        lowered = {it.lower() for it in read}
        values = {key: it for key, it in block.items() if key.lower() in lowered}
        yield Limit(category, rule, values, bool(criteria.meets(own, category)[0]))


def described(settings: object) -> str:
    """A part of the spec, on one line."""
    if isinstance(settings, dict):
        if "file" in settings:
            return str(settings["file"])
        return ", ".join(f"{key}: {described(it)}" for key, it in settings.items())
    if isinstance(settings, list):
        return f"[{'; '.join(map(described, settings))}]"
    return str(settings)


def standings(replay: Replay, row: int) -> Iterator[Standing]:
    for step in (it for it in replay.plan.steps if isinstance(it, State)):
        terms, table = step.terms, step.blocks.read(replay, range(row, row + 1))
        (block,) = table.to_pylist()
        sql = f"SELECT {terms.stated_share}::DOUBLE AS share, {terms.reaches_cutoff} AS reaches"
        (found,) = query(f"{sql} FROM blocks", blocks=table).to_pylist()
        reasons = [block[terms.categorization] or "it has no category"]
        if terms.cutoffs:
            grade, cutoff = block[terms.grades[terms.tested].column], terms.cutoffs[block["domain"]]
            verb = "reaches" if found["reaches"] else "is below"
            reasons.append(
                f"it has no {terms.tested}"
                if grade is None
                else f"{terms.tested} {shown(grade)} {verb} the cut-off {shown(cutoff)}"
            )
        if terms.inside:
            reasons.append(f"{block[terms.inside]:.0%} inside {terms.inside}")
        if terms.outside:
            reasons.append(f"{block[terms.outside]:.0%} inside {terms.outside}, which is excluded")
        tonnes = (block["tonnes"] or 0.0) * (found["share"] or 0.0)
        if waste := step.dilution and step.dilution.tonnes_with(replay, row):
            reasons.append(f"with {waste:,.0f} t of waste in the shape")
            tonnes += waste
        if mined := block.get("mined_volume"):
            reasons.append(f"{mined / (mined + block['volume']):.0%} mined out")
        yield Standing(step.name, tonnes, reasons)
