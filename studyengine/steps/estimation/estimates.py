"""Estimates of the blocks, with their diagnostics."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.estimation.driver import CHUNK_SIZE
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.kernels import thread_count
from studyengine.spec.expressions import SqlType
from studyengine.spec.root import Spec
from studyengine.spec.sections.estimation.estimators import Imported
from studyengine.spec.sections.samples.densities import weighting_column
from studyengine.steps.blocks.benches import between_benches
from studyengine.steps.estimation.adoption import AdoptEstimates
from studyengine.steps.estimation.findings import block_findings
from studyengine.steps.estimation.joint import Joint, Relation, Together, joint_recipes
from studyengine.steps.estimation.recipes import Recipe, composites_for, not_covered, recipes
from studyengine.steps.estimation.work import Counts, EstimateBlocks, InDomain
from studyengine.steps.plan import Plan
from studyengine.steps.remarks import plan_remarks
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import rows_table
from studyengine.steps.totals import spans

# Enough pieces to share a small model among workers, and none so large that its loss costs much.
_FEWEST_PIECES = 8
_LARGEST_PIECE = 1 << 17


class Estimate(Step):
    version = 2

    name: str
    kinds: Mapping[str, SqlType]  # of its columns
    recipes: list[Joint]
    composites: Columns
    blocks: Columns
    grid: Grid

    @property
    def title(self) -> str:
        return f"estimate {self.name}"

    def compute(self, context: Context) -> Iterator[Result]:
        composites, length = self.composites.read(context), self.blocks.length(context)
        domains = [InDomain.of(joint, context, composites, self.grid) for joint in self.recipes]
        advance = context.progress(length)
        work = EstimateBlocks(self.name, dict(self.kinds), domains, advance)
        counts: Counts = defaultdict(Counter)
        waiting, chunk = list[pa.Table](), len(spans(length)[0])
        for found in context.spread(work, _pieces(self.blocks.chunks(context), length)):
            advance(found.unreported)
            for key, more in found.counts.items():
                counts[key].update(more)
            if sum(map(len, waiting)) >= chunk:  # Few large tables are stored faster than many.
                yield Result(columns={"blocks": pa.concat_tables(waiting)})
                waiting = []
            waiting.append(found.columns)
        firsts = [joint.parts[0] for joint in self.recipes]
        covered = sum(counts[it.name, it.domain]["blocks"] for it in firsts)
        findings, relations = list(not_covered(self.name, length - covered)), list[Relation]()
        findings += self._bench_findings(composites, firsts)
        for joint, domain in zip(self.recipes, domains, strict=True):
            for part, samples in zip(joint.parts, domain.samples, strict=True):
                own = counts[part.name, part.domain]
                findings += block_findings(part, composites, samples, own)
            if isinstance(joint, Together):
                findings += joint.findings(context, composites)
                relations += joint.relations(composites)
        views = {"related_means": rows_table(Relation, relations)} if relations else {}
        yield Result(views, {"blocks": pa.concat_tables(waiting)}, findings=findings)

    def _bench_findings(self, composites: pa.Table, firsts: list[Recipe]) -> Iterator[Finding]:
        kept = [it for it in firsts if any(search.within_bench for search in it.searches)]
        if kept and (benches := kept[0].benches):
            rows = np.concatenate([it.informing(composites).rows for it in kept])
            yield from between_benches(benches, composites.take(rows), self.name)


def _pieces(chunks: Iterator[pa.Table], length: int) -> Iterator[pa.Table]:
    size = max(min(length // _FEWEST_PIECES + 1, _LARGEST_PIECE), 2 * CHUNK_SIZE * thread_count())
    for blocks in chunks:
        for start in range(0, max(len(blocks), 1), size):
            # A copy, since a slice would be pickled with all of its chunk.
            yield blocks.take(np.arange(start, min(start + size, len(blocks))))


def _borrowed_variograms(spec: Spec) -> Iterator[Finding]:
    for name, estimator in spec.estimates.items():
        for domain, settings in estimator.by_domain(spec.domain_names).items():
            if (used := getattr(settings, "variogram", None)) is None:
                continue
            variogram = spec.variograms[used]
            if estimator.variable not in variogram.names or variogram.domain not in (None, domain):
                yield Finding(
                    "warning",
                    "borrowed_variogram",
                    "{estimator} estimates {variable} in {domain} with the variogram {variogram}, "
                    "which is of another variable or domain.",
                    {"estimator": name, "variable": estimator.variable}
                    | {"domain": domain, "variogram": used},
                )


def plan(plan: Plan) -> None:
    spec = plan.spec
    plan_remarks(plan, "estimators", _borrowed_variograms(spec))
    if spec.block_model is None:
        return
    grid = spec.block_model.grid
    for name, estimator in spec.estimators.items():
        own = joint_recipes(plan, name)
        composites = composites_for(
            plan, name, *["depth_from"] * any(it.within_bench for it in spec.searches.values())
        )
        read = (column for joint in own for column in joint.parts[0].target_columns)
        blocks = plan.columns("blocks", "domain", *read)
        kinds = dict(estimator.columns(name))
        kinds |= {weighting_column(it.name): "DOUBLE" for it in own[0].parts if it.by_density}
        step: Step = Estimate(name, kinds, own, composites, blocks, grid)
        if isinstance(estimator, Imported):
            with_values = plan.columns("blocks", *"xyz", "domain", estimator.column)
            step = AdoptEstimates(
                name, estimator.column, recipes(plan, name), composites, with_values
            )
        plan.add(step, blocks=kinds)
