"""The command line: parse, call the API, print."""

import sys

from studyengine.cli.commands import app
from studyengine.cli.terminal import say, use_utf8
from studyengine.faults import StudyError

_FAULTS_SHOWN = 50


def main() -> None:
    use_utf8()
    try:
        app(prog_name="studyengine")
    except StudyError as error:
        for fault in error.faults[:_FAULTS_SHOWN]:
            say(f"error: {fault}\n")
        if (count := len(error.faults)) > 1:
            shown = f"; the first {_FAULTS_SHOWN} are shown" if count > _FAULTS_SHOWN else ""
            say(f"{count} faults{shown}.")
        sys.exit(2)
    except MemoryError:
        say("error: the machine ran out of memory.\n  Use fewer blocks, or close other programs.")
        sys.exit(2)
