"""The samples, each in its domain."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers
from studyengine.spec.columns import SAMPLE_COLUMNS
from studyengine.steps.data.located import BOOKKEEPING, FILE, LOCATED, sample_order
from studyengine.steps.data.reading import ReadData
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.coincidence import coincident_findings
from studyengine.steps.preparation.regions import Regions
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, is_known


class AssignDomains(Step):
    checks_data = True

    data: ReadData
    regions: Regions

    @property
    def title(self) -> str:
        return "place the samples in domains"

    def compute(self, context: Context) -> Result:
        located = context.table(self.data, LOCATED)
        # A gap is a sample only if `unsampled` gave it a value.
        is_sample = is_known(located, FILE).copy()
        for name, variable in self.data.variables.items():
            if variable.unsampled is not None:
                is_sample |= is_known(located, name)
        table = located.filter(is_sample)
        table = table.take(sample_order(table))
        numbers = self.regions.assign(coordinates(table), self.regions.conditions(table))
        table = with_domain(table, self.regions.named(numbers))
        findings = [
            *self.regions.findings(),
            *self._empty_domains(numbers),
            *coincident_findings(
                table.filter(is_known(table, FILE)), self.data.data.duplicates.within
            ),
        ]
        return Result({"samples": table.drop_columns(BOOKKEEPING)}, findings=findings)

    def _empty_domains(self, numbers: Integers) -> Iterator[Finding]:
        for number, name in enumerate(self.regions.names):
            if not np.any(numbers == number):
                wording = "No sample is in the domain {domain}."
                yield Finding("warning", "domain_without_samples", wording, {"domain": name})


def with_domain(table: pa.Table, domains: pa.Array) -> pa.Table:
    return table.add_column(len(SAMPLE_COLUMNS), "domain", domains)


def plan(plan: Plan) -> None:
    domains = plan.spec.domains
    files = plan.files(domain.solid.file for domain in domains.values() if domain.solid)
    plan.add(AssignDomains(plan.only(ReadData), Regions(domains, files)))
