"""How well the minerals explain the assays."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, refuse
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.sampling.mineralogy import is_unexplained, regress
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.samples.minerals import Mineralogy, mineralogies
from studyengine.steps.data.located import FILE, LOCATED, ROW
from studyengine.steps.data.reading import ReadData
from studyengine.steps.derived.values import is_above_total, is_capped, matrix, mineral_contents
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, is_known, rows_table, table_of

# Of the total assay: more than a laboratory's error would account for.
_LARGE_MISFIT = 0.1


class _Summary(NamedTuple):
    total: str
    domain: str
    composites: int
    solved: int
    unexplained: int
    large_misfits: int
    rms_misfit: float
    total_bias: float


class _Coefficient(NamedTuple):
    total: str
    domain: str
    assay: str
    mineral: str
    coefficient: float
    expected: float
    r_squared: float


class CheckSolubles(Step):
    """Stops at a sample with more soluble metal than metal."""

    checks_data = True

    data: ReadData
    total: str
    solubles: list[str]

    @property
    def title(self) -> str:
        return f"check the soluble parts of {self.total}"

    def compute(self, context: Context) -> Result:
        samples = context.table(self.data, LOCATED)
        refuse([fault for name in self.solubles for fault in self._faults(name, samples)])
        return Result()

    def _faults(self, name: str, samples: pa.Table) -> Iterator[Fault]:
        above = samples.filter(floats(samples, name) > floats(samples, self.total))
        for first in above.slice(0, 1).to_pylist():
            yield Fault(
                f"{name} is above {self.total} ({first[name]:g} against {first[self.total]:g})"
                + f" in the hole {first['hole']}" * bool(first["hole"])
                + f", and in {len(above) - 1:,} more" * (len(above) > 1),
                "Correct the assays, or say under data.rules what becomes of such samples: "
                f"soluble: {{holds: {name} <= {self.total}, otherwise: exclude}}.",
                first[FILE],
                first[ROW],
            )


class AssessMinerals(Step):
    version = 2

    data: ReadData
    mineralogy: Mineralogy
    composites: Columns
    domains: list[str]

    @property
    def title(self) -> str:
        return f"minerals of {self.mineralogy.total}"

    def compute(self, context: Context) -> Result:
        composites, total = self.composites.read(context), self.mineralogy.total
        composites = composites.filter(is_known(composites, total))
        assays = matrix(composites, self.mineralogy.assays)
        contents = matrix(composites, self.mineralogy.minerals)
        misfit = (
            mineral_contents(self.mineralogy, composites) @ self.mineralogy.responses.T - assays
        )
        # Their misfit has another cause than a mineral that the spec lacks.
        excused = is_above_total(assays) | is_capped(total, composites)
        solved = np.isfinite(misfit).all(axis=1)
        summaries, coefficients = [], list[_Coefficient]()
        for domain in self.domains:
            inside = is_in(composites, "domain", [domain])
            rows = inside & solved
            if inside.any():
                own = assays[rows], misfit[rows], excused[rows]
                summaries.append(self._summary(domain, inside.sum(), *own))
            if rows.sum() > len(self.mineralogy.minerals):
                coefficients += self._coefficients(domain, contents[rows], assays[rows])
        places = {key: composites[key] for key in ("domain", "hole", *"xyz")}
        each = table_of({"total": total, **places, "misfit": np.linalg.norm(misfit, axis=1)})
        views = {
            "mineral_misfits": each.filter(solved),
            "mineral_summaries": rows_table(_Summary, summaries),
            "mineral_regressions": rows_table(_Coefficient, coefficients),
        }
        findings = [found for it in summaries for found in _findings(it)]
        return Result(views, findings=[*findings, *self._above_total(context, composites)])

    def _above_total(self, context: Context, composites: pa.Table) -> Iterator[Finding]:
        total, *solubles = names = self.mineralogy.assays
        samples = context.table(self.data, LOCATED)
        holes = samples["hole"].filter(is_above_total(matrix(samples, names))).to_pylist()
        sampled = np.array([it in holes for it in composites["hole"].to_pylist()], dtype=np.bool_)
        above = is_above_total(matrix(composites, names))
        before = is_above_total(matrix(composites, [f"{total}_uncapped", *solubles]))
        for domain in self.domains:
            about = {"variable": total, "domain": domain}
            rows = above & is_in(composites, "domain", [domain])
            if count := int(np.sum(rows & ~before)):
                wording = (
                    "The cap on {variable} leaves it below a soluble assay in {count:# composite|# "
                    "composites} of {domain}. The minerals there hold no more than the capped "
                    "total. Cap the soluble assays too."
                )
                yield Finding("warning", "soluble_above_total", wording, about, count=count)
            if count := int(np.sum(rows & before & ~sampled)):
                wording = (
                    "A soluble assay is above {variable} in {count:# composite|# composites} of "
                    "{domain}, as the two were assayed over different lengths. The minerals there "
                    "hold no more than the total. Assay the missing intervals, or use shorter "
                    "composites."
                )
                yield Finding("warning", "soluble_above_total", wording, about, count=count)
            if count := int(np.sum(rows & before & sampled)):
                wording = (
                    "A soluble assay is above {variable} in {count:# composite|# composites} of "
                    "{domain}, as it is in samples that a rule keeps. The minerals there hold no "
                    "more than the total. Correct those assays, or have the rule exclude them."
                )
                yield Finding("warning", "soluble_above_total", wording, about, count=count)

    def _summary(
        self, domain: str, count: int, assays: Floats, misfit: Floats, excused: Mask
    ) -> _Summary:
        sizes, metal = np.linalg.norm(misfit, axis=1), assays[:, 0].sum()
        return _Summary(
            self.mineralogy.total,
            domain,
            count,
            len(assays),
            int(is_unexplained(misfit, assays).sum()),
            int(np.sum(~excused & (sizes > _LARGE_MISFIT * np.abs(assays[:, 0])))),
            np.sqrt(np.mean(sizes**2)) if len(sizes) else np.nan,
            misfit[:, 0].sum() / metal if metal else np.nan,
        )

    def _coefficients(
        self, domain: str, contents: Floats, assays: Floats
    ) -> Iterator[_Coefficient]:
        (fitted, explained), expected = regress(contents, assays), self.mineralogy.responses
        for row, assay in enumerate(self.mineralogy.assays):
            for column, mineral in enumerate(self.mineralogy.minerals):
                found = fitted[row, column] if contents[:, column].any() else np.nan
                about = self.mineralogy.total, domain, assay, mineral
                yield _Coefficient(*about, found, expected[row, column], explained[row])


def _findings(summary: _Summary) -> Iterator[Finding]:
    about = {"variable": summary.total, "domain": summary.domain}
    if count := int(summary.composites - summary.solved):
        wording = (
            "{count:# composite|# composites} of {variable} in {domain} got no minerals, for lack "
            "of a soluble assay."
        )
        yield Finding("note", "composites_without_minerals", wording, about, count=count)
    if count := summary.unexplained:
        wording = (
            "No mix of the minerals gives exactly the assays of {count:# composite|# composites} "
            "of {variable} in {domain}; the closest mix was taken."
        )
        yield Finding("note", "closest_mineral_mix", wording, about, count=count)
    if count := summary.large_misfits:
        wording = (
            "The minerals miss the assays by over 10% of {variable} in {count:# composite|# "
            "composites} of {domain}. Another mineral, such as an oxide, may hold the metal."
        )
        yield Finding("warning", "large_mineral_misfit", wording, about, count=count)


def plan(plan: Plan) -> None:
    spec = plan.spec
    ruled = [set(columns_in(rule.holds)) for rule in spec.data.rules.values()]
    for total, mineralogy in mineralogies(spec.variables).items():
        # A rule that reads both assays is the author's word on such samples.
        if solubles := [
            name
            for name in mineralogy.assays[1:]
            if not any({name.lower(), total.lower()} <= read for read in ruled)
        ]:
            plan.add(CheckSolubles(plan.only(ReadData), total, solubles))
        read = "domain", "hole", *"xyz", *mineralogy.assays, *mineralogy.minerals
        composites = plan.columns("composites", *read, f"{total}_uncapped")
        plan.add(AssessMinerals(plan.only(ReadData), mineralogy, composites, spec.domain_names))
