"""Says which typed matrices were made valid."""

import numpy as np

from studyengine.findings import Finding
from studyengine.geostat.variography.sills import NOISE, repaired, scales_of, shortfall
from studyengine.spec.sections.variography.models import VariogramModel
from studyengine.spec.sections.variography.sills import matrix_of
from studyengine.steps.step import Context, Result, Step


class ReportRepairs(Step):
    checks_data = True

    name: str
    model: VariogramModel
    size: int

    @property
    def title(self) -> str:
        return f"sills of the variogram {self.name}"

    def compute(self, context: Context) -> Result:
        written = {path: matrix_of(it, self.size) for path, it in self.model.sills.items()}
        totals = sum((it.diagonal() for it in written.values()), np.zeros(self.size))
        findings = []
        for path, sills in written.items():
            if shortfall(sills, totals) <= NOISE:
                continue
            change = np.abs((repaired(sills, totals) - sills) / scales_of(totals)).max()
            about: dict[str, str | float] = {"name": self.name, "percent": 100 * float(change)}
            if path == ("nugget",):
                wording = (
                    "The nugget of the variogram {name} is not quite positive semi-definite, as "
                    "happens with rounding. Its cross terms were changed by up to {percent:.2g}% "
                    "of the total sills to make it so."
                )
                findings.append(Finding("note", "repaired_sills", wording, about))
            else:
                wording = (
                    "Structure {structure} of the variogram {name} is not quite positive "
                    "semi-definite, as happens with rounding. Its cross terms were changed by up "
                    "to {percent:.2g}% of the total sills to make it so."
                )
                about["structure"] = int(path[1]) + 1
                findings.append(Finding("note", "repaired_sills", wording, about))
        return Result(findings=findings)
