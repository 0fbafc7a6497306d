"""The command line: parse, call the API, print."""

import signal
import sys
from types import FrameType

from studyengine.cli.audit import diff, explain, export, review, verify  # noqa: F401  (commands)
from studyengine.cli.commands import app
from studyengine.cli.terminal import say, use_utf8
from studyengine.faults import StudyError

_FAULTS_SHOWN = 50


def main() -> None:
    use_utf8()
    interrupts: list[int] = []

    def interrupt(number: int, _: FrameType | None) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        app(prog_name="studyengine")
    except BaseException as error:
        # By the signal, not the exception: DuckDB turns Ctrl-C into errors of its own.
        if interrupts:
            say("Interrupted. Earlier runs are whole, and the next resumes from here.")
            sys.exit(130)
        if isinstance(error, StudyError):
            _say_faults(error)
        elif isinstance(error, MemoryError):
            say("error: memory ran out.\n  Use fewer blocks, or close other programs.")
        else:
            raise
        sys.exit(2)


def _say_faults(error: StudyError) -> None:
    for fault in error.faults[:_FAULTS_SHOWN]:
        say(f"error: {fault}\n")
    if (count := len(error.faults)) > 1:
        shown = f"; the first {_FAULTS_SHOWN} are shown" if count > _FAULTS_SHOWN else ""
        say(f"{count} faults{shown}.")
