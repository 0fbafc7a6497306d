"""Progress bars, for a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as rich
from rich.console import Console

from studyengine.cli.terminal import inert, say
from studyengine.progress import Progress


class Messages(Progress):
    """For a pipe or a log: no bars."""

    def note(self, message: str) -> None:
        say(message)


class Bars(Messages):
    @contextmanager
    def task(self, title: str) -> Iterator[None]:
        self._bars = rich.Progress(
            rich.SpinnerColumn("line"),
            rich.TextColumn("{task.description}", markup=False),
            rich.BarColumn(),
            rich.TaskProgressColumn(),
            rich.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
        )
        self._task = self._bars.add_task(inert(title), total=None)
        with self._bars:
            yield

    def count(self, total: int) -> Callable[[int], None]:
        self._bars.update(self._task, total=total, completed=0)
        return lambda done: self._bars.advance(self._task, done)


def for_stderr() -> Progress:
    return Bars() if sys.stderr.isatty() else Messages()
