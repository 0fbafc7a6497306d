"""Computing one step into what the store keeps of it."""

import time

import pyarrow as pa

from studyengine.engine.context import StoredContext
from studyengine.steps.step import Step
from studyengine.steps.tables import findings_table
from studyengine.store.catalogue import Role, StepResult

ResultTables = dict[Role, dict[str, pa.Table]]


class ComputingContext(StoredContext):
    def computed(self, step: Step) -> tuple[StepResult, ResultTables]:
        start = time.perf_counter()
        result = step.compute(self)
        record = self.record(step, seconds=time.perf_counter() - start)
        rows = {**result.rows, "findings": findings_table(result.findings)}
        return record, {Role.ROWS: rows, Role.COLUMNS: result.columns, Role.PRIVATE: result.private}

    def record(self, step: Step, seconds: float) -> StepResult:
        return StepResult(
            fingerprint=self.fingerprints[step],
            kind=type(step).__name__,
            version=step.version,
            parameters=self.fingerprints.parameters(step),
            seconds=seconds,
        )
