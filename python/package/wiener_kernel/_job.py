"""How a *job*, one call of the compiled half, runs: its threads, its progress, and its end on SIGTERM."""

import atexit
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeAlias

from ._native import before_exit
from ._values import Whole, whole

# `before_exit` tells the jobs of other threads to end, and waits until none can enter Python.
atexit.register(before_exit)

Progress: TypeAlias = bool | Callable[[float], object] | None
# Progress is shown only after so long, since a loop of quick calls should not flicker.
QUIET_SECONDS = 0.5
# The same limit as `wkr --threads` has.
MOST_THREADS = 1024


@dataclass(frozen=True)
class Job:
    # 0 stands for one on each core.
    threads: int
    # It is called now and then with the share that is done.
    progress: Callable[[float], object]


@contextmanager
def job(name: str, threads: Whole | None, progress: Progress) -> Iterator[Job]:
    """The job that the user's `threads` and `progress` ask for. Its line of progress is erased at the end."""
    count = 0 if threads is None else whole("threads", threads, least=1, most=MOST_THREADS)
    if callable(progress):
        yield Job(count, progress)
        return
    line = ProgressLine(name, is_wanted=progress)
    try:
        yield Job(count, line.show)
    finally:
        line.erase()


class ProgressLine:
    """One line on standard error. If `is_wanted` is None, it is shown where a person watches."""

    def __init__(self, name: str, *, is_wanted: bool | None) -> None:
        self.name = name
        self.is_wanted = is_wanted
        self.start = time.monotonic()
        self.shown = ""

    def show(self, share: float) -> None:
        is_wanted = is_watched() if self.is_wanted is None else self.is_wanted
        seconds = time.monotonic() - self.start
        if is_wanted and seconds >= QUIET_SECONDS:
            self.shown = f"{self.name}: {share:4.0%}, {seconds:.0f} s"
            print(f"\r{self.shown}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self.shown:
            blank = " " * len(self.shown)
            print(f"\r{blank}\r", end="", file=sys.stderr, flush=True)


def is_watched() -> bool:
    """Whether this is a notebook or a terminal."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Terminated(BaseException):
    """SIGTERM has come."""


@contextmanager
def ending_program_on_sigterm(*, has_program: bool) -> Iterator[None]:
    """SIGTERM would end Python at once, and leave the program running. This ends the program first."""

    # The "program" is a user's process that `check(program=...)` has started.
    def terminate(*_: object) -> None:
        raise Terminated

    # Only the main thread may set a handler, and one that the user has set must stay.
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not (has_program and is_main_thread and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL):
        yield
        return
    signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    except Terminated:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # This waits for the job, which ends its program. Then the signal takes its usual course.
        before_exit()
        signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
