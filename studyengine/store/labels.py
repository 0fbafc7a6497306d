"""Labels: names for runs. A label names one run, and moves only by being removed first."""

import re

from sqlmodel import Session, col, select

from studyengine.faults import Fault, StudyError, listed, suggestion
from studyengine.store.catalogue import Label, Run

_LONGEST = 60


def check_label(name: str) -> None:
    if _is_number(name):
        remedy = "It would be taken for a run's number. Add a word, as in 'model-2026'."
        raise StudyError(Fault(f"the label '{name}' looks like a number", remedy))
    if not re.fullmatch(r"[^\W_][\w.-]*", name) or len(name) > _LONGEST:
        remedy = (
            f"Use up to {_LONGEST} letters, digits, points, hyphens and underscores, and start "
            "with a letter or a digit."
        )
        raise StudyError(Fault(f"'{name}' cannot be a label", remedy))


def labels_of(session: Session, number: int) -> list[str]:
    return sorted(session.exec(select(Label.name).where(Label.run == number)))


def find_run(session: Session, which: int | str | None, file: str | None = None) -> Run:
    """A run by its number or a label, or else the latest."""
    runs = {run.number: run for run in session.exec(select(Run).order_by(col(Run.number)))}
    if not runs:
        remedy = "Finish one with 'studyengine run'."
        raise StudyError(Fault("the database holds no complete run", remedy, file=file))
    if isinstance(which, str) and not re.fullmatch(r"[-+]?[0-9]{1,18}", which):
        which = _known(session, which, file).run
    number = max(runs) if which is None else int(which)
    if number not in runs:
        remedy = f"Its runs are: {listed(reversed(runs))}."
        raise StudyError(Fault(f"there is no run {number}", remedy, file=file))
    return runs[number]


def add_label(session: Session, name: str, number: int) -> None:
    check_label(name)
    label = _find(session, name)
    if label is None:
        session.add(Label(name=name, run=number))
    elif label.run != number:
        remedy = (
            f"Choose another, or free it first: studyengine label STUDY {label.name} --remove. "
            "What was computed is kept."
        )
        raise StudyError(Fault(f"the label '{label.name}' already names run {label.run}", remedy))


def remove_label(session: Session, name: str) -> int:
    """Gives the run that it named."""
    label = _known(session, name)
    session.delete(label)
    return label.run


def _find(session: Session, name: str) -> Label | None:
    """Whatever its capitals, so that 'Final' and 'final' cannot name two runs."""
    labels = session.exec(select(Label)).all()
    return next((label for label in labels if label.name.casefold() == name.casefold()), None)


def _known(session: Session, name: str, file: str | None = None) -> Label:
    if label := _find(session, name):
        return label
    known = sorted(session.exec(select(Label.name)))
    remedy = suggestion(name, known) if known else "No run has a label. Give a run's number."
    raise StudyError(Fault(f"no run has the label '{name}'", remedy, file=file))


def _is_number(name: str) -> bool:
    try:
        float(name.replace(",", "."))
    except ValueError:
        return False
    return True
