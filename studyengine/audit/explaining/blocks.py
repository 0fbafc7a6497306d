"""Finding a block, and putting its explanation together."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from studyengine.audit.explaining.derivations import traced
from studyengine.audit.explaining.estimates import Estimates
from studyengine.audit.explaining.lineage import Lineage
from studyengine.audit.explaining.model import Explanation, Part, Values
from studyengine.audit.explaining.replay import Replay
from studyengine.audit.explaining.standing import Categories, described, standings
from studyengine.faults import Fault, StudyError, listed, suggestion
from studyengine.geostat.arrays import Integers
from studyengine.geostat.geometry.grid import box_corners
from studyengine.spec.sections.resources.grades import grades_of
from studyengine.spec.sections.volumes.grade_domains import grade_domains
from studyengine.steps.tables import floats
from studyengine.store.reading import StoredRun

_SIZES = (
    *("easting", "northing", "elevation", "area", "volume", "density", "tonnes"),
    *("diluted_tonnes", "mined_volume", "mined_tonnes"),
)
_OTHERS = {
    "block_groups": "Group",
    "contact_simulations": "Simulated domain",
    "simulations": "Simulation",
    "uncertainties": "Uncertainty",
    "grade_control": "Grade control",
    "destinations": "Destination",
}


class Explainer:
    def __init__(self, run: StoredRun) -> None:
        self._replay = Replay(run)
        self._spec = spec = self._replay.spec
        if spec.block_model is None:
            message = f"run {run.record.number} has no blocks to explain"
            raise StudyError(Fault(message, "Give the study a block_model, and run it."))
        self._grid = spec.block_model.grid
        self._dimensions = 2 if spec.vein else spec.data.dimensions

    def at(self, point: Sequence[float], estimator: str | None = None) -> Explanation:
        """The block that holds a point in the study's real coordinates."""
        plane = self._replay.plane
        count = 3 if plane else self._dimensions
        if len(point) not in (count, 3) or not all(map(math.isfinite, point)):
            remedy = f"Give {','.join('XYZ'[:count])}, with decimal points."
            raise StudyError(Fault(f"a point of this study has {count} coordinates", remedy))
        place = np.array([[*point, 0.0][:3]], dtype=np.float64)
        index = self._grid.locate(plane.projected(place) if plane else place)[0]
        answer = self.block(index[: self._dimensions].tolist(), estimator)
        if plane:
            offset = f"{abs(plane.offsets(place)[0]):,.1f} {answer.length_unit}"
            answer.notes.insert(
                0, f"The point is {offset} from the vein's plane, and was projected onto it."
            )
        return answer

    def block(self, index: Sequence[int], estimator: str | None = None) -> Explanation:
        spec, grid, run = self._spec, self._grid, self._replay.run
        count, wanted = self._dimensions, self._wanted(estimator)
        if len(index) not in (count, 3) or any(abs(it) > 2**40 or it != int(it) for it in index):
            remedy = f"Give {','.join('IJK'[:count])}, counted from 0."
            raise StudyError(Fault(f"a block of this study has {count} whole indices", remedy))
        own = np.array([*index, 0][:3], dtype=np.int64)
        answer = Explanation(
            run.record.number, own.tolist(), grid.centres(own).tolist(),
            grid.points(box_corners(np.array([own, own + 1]))).tolist(), count,
            bool(spec.vein), spec.study.length_unit or "", spec.study.language,
        )  # fmt: skip
        if grid.numbers(own[None])[0] < 0:
            last = ",".join(str(it - 1) for it in grid.count[:count])
            answer.notes.append(
                f"It is outside the grid, whose blocks run from {','.join('0' * count)} to {last}."
            )
            return answer
        stored = run.query("FROM blocks WHERE i = ? AND j = ? AND k = ?", own.tolist()).to_pylist()
        by_domain = {it["domain"]: it for it in stored}
        for row, domain in self._rows_at(own):
            answer.parts.append(self._part(row, by_domain[domain], wanted))
        if not answer.parts:
            answer.notes.append(
                "It is in no domain, or outside the model's limits (such as above the "
                "topography), so it has no tonnes, grade or category."
            )
        return answer

    def _rows_at(self, index: Integers) -> Iterator[tuple[int, str]]:
        """The rows of `blocks` in one cell, and their domains."""
        start = 0
        for places in self._replay.plan.columns("blocks", *"ijk", "domain").chunks(self._replay):
            same = [floats(places, it) == at for it, at in zip("ijk", index, strict=True)]
            for row in np.flatnonzero(np.all(same, axis=0)).tolist():
                yield start + row, places["domain"][row].as_py()
            start += len(places)

    @cached_property
    def _estimates(self) -> Estimates:
        return Estimates(self._replay, Lineage(self._replay))

    @cached_property
    def _categories(self) -> Categories:
        return Categories(self._replay)

    def _wanted(self, estimator: str | None) -> list[str]:
        spec = self._spec
        if estimator is None:
            return []
        if estimator in spec.estimators:
            return list(spec.estimators[estimator].estimates(estimator))
        if estimator in spec.estimates:
            return [estimator]
        names = list(spec.estimators | spec.estimates)
        raise StudyError(
            Fault(f"there is no estimator '{estimator}'", suggestion(estimator, names))
        )

    def _part(self, row: int, block: Values, wanted: list[str]) -> Part:
        spec, stated = self._spec, []
        if headline := next(iter(spec.statements.values()), None):
            stated = [headline.grades[it] for it in (headline.tested, *headline.grades)]
            stated.append(spec.categorizations[headline.categorization].estimator)
        derivations, names = traced(self._replay, wanted or stated or self._grades(block), block)
        others = {
            f"{title} {name}": {
                key: value for key, value in block.items() if f"{key}_".startswith(f"{name}_")
            }
            for section, title in _OTHERS.items()
            for name in getattr(spec, section)
        }
        whole = self._grid.block_volume * spec.study.metres_per_unit**3
        return Part(
            block["domain"],
            self._definition(block["domain"]),
            (block["volume"] + block["mined_volume"]) / whole if self._dimensions == 3 else None,
            {key: block[key] for key in _SIZES if key in block},
            [self._estimates.explain(name, row, block) for name in names],
            derivations,
            list(self._categories.explain(row, block)),
            list(standings(self._replay, row)),
            {title: values for title, values in others.items() if values},
        )

    def _grades(self, block: Values) -> list[str]:
        return [*self._spec.estimates, *(it for it in grades_of(self._spec) if it in block)]

    def _definition(self, domain: str) -> str:
        spec = self._spec
        if domain not in spec.domains:
            return "the study has no domains, so it is everywhere"
        given = spec.domains[domain].model_dump(exclude_defaults=True)
        text = described(given) or "whatever no earlier domain takes"
        if spec.domain_model:
            text += (
                f"; domain_model ({described(spec.domain_model.model_dump(exclude_defaults=True))})"
            )
        if assays := grade_domains(spec).get(domain):
            text += (
                f"; its samples are those where the other holes predict it from {listed(assays)}"
            )
        return text
