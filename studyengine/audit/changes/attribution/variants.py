"""The statement that each mixture of two sides gives."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from studyengine.audit.changes.attribution.amounts import figures_of
from studyengine.audit.changes.attribution.mixing import Mixer
from studyengine.audit.changes.attribution.stages import ASIDE, Cause
from studyengine.engine.plans import needed_for
from studyengine.engine.trials import Trials
from studyengine.faults import StudyError
from studyengine.geostat.arrays import Floats
from studyengine.spec.loading import validate
from studyengine.spec.yaml_document import Document
from studyengine.steps.planning import plan_study
from studyengine.steps.resources.statement import State
from studyengine.steps.step import Step


class Variants:
    def __init__(self, mixer: Mixer, trials: Trials, statement: str, grades: Sequence[str]) -> None:
        self._mixer, self._trials = mixer, trials
        self._statement, self._grades = statement, grades
        self._planned: dict[tuple[frozenset[Cause], tuple[str, ...]], list[Step]] = {}
        # What the statement does not rest on is left out, or its references would force groups.
        ends = (), tuple(mixer.changes)
        whole = [self._fingerprint(end, ()) for end in ends]
        self._left_out: tuple[str, ...] = ()
        for keys in ((*ASIDE, "statements"), ASIDE):
            with suppress(StudyError):
                if [self._fingerprint(end, keys) for end in ends] == whole:
                    self._left_out = keys
                    break

    def figures(self, applied: Collection[Cause]) -> Floats:
        """Raises the faults of a mixture that is no valid study, or that fails to run."""
        steps = self._steps(applied, self._left_out)
        self._trials.compute(steps)
        table = self._trials.table(steps[-1], "statements")
        return figures_of(table, self._statement, self._grades)

    def _fingerprint(self, applied: Collection[Cause], left_out: tuple[str, ...]) -> str:
        return self._trials.fingerprints[self._steps(applied, left_out)[-1]]

    def _steps(self, applied: Collection[Cause], left_out: tuple[str, ...]) -> list[Step]:
        """The statement's step comes last."""
        key = frozenset(applied), left_out
        if key not in self._planned:
            tree, inputs = self._mixer.mixed(applied)
            own = {self._statement: tree["statements"][self._statement]}
            kept = {"statements": own} | {it: tree[it] for it in tree if it not in left_out}
            steps = plan_study(validate(Document("", "", kept)), inputs).steps
            wanted = (it for it in steps if isinstance(it, State) and it.name == self._statement)
            self._planned[key] = needed_for(wanted, steps)
        return self._planned[key]
