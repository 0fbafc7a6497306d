"""The step that reads the control samples and judges them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from studyengine.faults import StudyError
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.spec.sections.samples.quality import (
    Blanks,
    Controls,
    DuplicatePairs,
    QualityControl,
    ReferenceMaterials,
)
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.source import Log, RowCount, Source
from studyengine.steps.plan import Plan
from studyengine.steps.quality.blanks import assess_blanks
from studyengine.steps.quality.duplicates import assess_duplicates
from studyengine.steps.quality.references import assess_references
from studyengine.steps.quality.selection import Selector
from studyengine.steps.quality.series import Series, read_series
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import rows_table


class AssessControls(Step):
    version = 2
    checks_data = True
    is_reviewed = True

    quality: QualityControl
    variables: dict[str, Variable]  # those that are assayed
    files: dict[str, InputFile]

    @property
    def title(self) -> str:
        return "assess the control samples"

    def compute(self, context: Context) -> Result:
        log = Log()
        sources = self._open(log)
        selected = Selector(self.quality, sources).select()
        read = [
            (controls, series)
            for path, controls in self.quality.controls.items()
            for series in read_series(
                path, controls, self.quality.tables[controls.table], selected[path], self.variables
            )
        ]
        log.stop_on_faults()

        detection = {
            name: self._detection_limit(name, [s for _, s in read if s.variable == name], log)
            for name in self.variables
        }
        parts = defaultdict(list)
        for controls, series in read:
            for view, table in self._assess(controls, series, detection[series.variable]).items():
                parts[view].append(table)
        views = {view: pa.concat_tables(tables) for view, tables in parts.items()}
        counts = (it.row_count()._replace(kind="quality_control") for it in sources.values())
        # Each kind of control reads its table anew, and finds the same about it.
        findings = list({repr(finding): finding for finding in log.findings}.values())
        return Result(views | {"input_tables": rows_table(RowCount, counts)}, findings=findings)

    def _open(self, log: Log) -> dict[str, Source]:
        sources = {}
        for name, layout in self.quality.tables.items():
            expected = [str(variable.column) for variable in self.variables.values()]
            for controls in self.quality.controls.values():
                if controls.table == name:
                    expected += controls.columns.values()
            path = ("quality_control", "tables", name)
            try:
                sources[name] = Source(self.files[layout.file], layout, path, log, expected)
            except StudyError as error:
                log.faults += error.faults
        log.stop_on_faults()
        return sources

    def _detection_limit(self, variable: str, read: Sequence[Series], log: Log) -> float:
        """NaN where neither the spec nor a cell tells."""
        if variable in self.quality.detection_limits:
            return self.quality.detection_limits[variable]
        limits = np.concatenate([[], *(a.below for s in read for a in (s.assays, s.partners) if a)])
        values, counts = np.unique(limits[limits > 0], return_counts=True)
        if not len(values):
            return np.nan
        limit = float(values[counts.argmax()])
        wording = "The detection limit of {variable} is taken as {limit:g}, from the controls."
        about: dict[str, str | float] = {"variable": variable, "limit": limit}
        log.findings.append(Finding("note", "assumed_detection_limit", wording, about))
        return limit

    def _assess(self, controls: Controls, series: Series, detection: float) -> dict[str, pa.Table]:
        if isinstance(controls, DuplicatePairs):
            return assess_duplicates(series, controls.limit, detection, self.quality.near_detection)
        if isinstance(controls, Blanks):
            return assess_blanks(series, controls, detection)
        assert isinstance(controls, ReferenceMaterials)
        return assess_references(series, controls)


def plan(plan: Plan) -> None:
    if quality := plan.spec.quality_control:
        variables = plan.spec.variables
        assayed = {n: variables[n] for n in plan.spec.numeric_variables if variables[n].column}
        files = plan.files(table.file for table in quality.tables.values())
        plan.add(AssessControls(quality, assayed, files))
