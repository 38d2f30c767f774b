"""How a call runs: its threads, and a line on standard error that shows how far it is."""

import atexit
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from ._native import before_exit
from ._values import Whole, whole

atexit.register(before_exit)

Progress: TypeAlias = bool | Callable[[float], object] | None
# A loop of quick calls should not flicker.
QUIET_SECONDS = 0.5


@contextmanager
def job(name: str, threads: Whole | None, progress: Progress) -> Iterator[tuple[int, Callable[[float], object]]]:
    """The number of threads, and the function that hears of the share that is done."""
    start, line = time.monotonic(), ""

    def show(share: float) -> None:
        nonlocal line
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        if (is_watched if progress is None else progress) and (seconds := time.monotonic() - start) >= QUIET_SECONDS:
            line = f"{name}: {share:4.0%}, {seconds:.0f} s"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield 0 if threads is None else whole("threads", threads, 1, 1024), progress if callable(progress) else show
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)


class Terminated(BaseException):
    """SIGTERM has come."""


@contextmanager
def ending_program_on_sigterm(has_program: bool) -> Iterator[None]:
    """SIGTERM would end Python at once, and leave the program running. This ends the program first."""

    def terminate(*_: object) -> None:
        raise Terminated

    is_main = threading.current_thread() is threading.main_thread()
    if not (has_program and is_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL):
        yield
        return
    signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    except Terminated:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        before_exit()
        signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
