"""One action at a time in each Excel, and stopping it before it changes the workbook.

On Windows, Excel waits for Python and takes no clicks, so Python watches the Esc key. On a Mac the
Cancel button starts a second Python, which leaves a file for the first to find.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread

from dfa_engine.errors import InputError

if sys.platform == "win32":
    import msvcrt

    def _lock(handle: int) -> None:
        msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(handle: int) -> None:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)


_SECONDS_BETWEEN_LOOKS = 0.03  # shorter than a key press


def lock_file(excel_process: int) -> Path:
    return Path(tempfile.gettempdir(), f"dfa-excel-{excel_process}.lock")


@contextmanager
def run_lock(excel_process: int) -> Iterator[None]:
    """The operating system holds the lock, so a run that is killed does not leave it behind."""
    with lock_file(excel_process).open("ab") as file:
        try:
            _lock(file.fileno())
        except OSError:
            raise InputError(
                "The last action is still running. Wait for it to finish, or click Cancel."
            ) from None
        yield


def is_running(excel_process: int) -> bool:
    try:
        with run_lock(excel_process):
            return False
    except InputError:
        return True


if sys.platform == "win32":
    import ctypes

    def _escape_is_down(excel_process: int) -> bool:
        """Only in this Excel: Esc in another program is not meant for us."""
        windows, in_front = ctypes.windll.user32, ctypes.c_ulong()
        windows.GetWindowThreadProcessId(windows.GetForegroundWindow(), ctypes.byref(in_front))
        return in_front.value == excel_process and bool(windows.GetAsyncKeyState(0x1B) & 0x8000)

else:

    def _escape_is_down(excel_process: int) -> bool:
        return False


class CancelledError(Exception):
    """The user asked to stop."""


def request_cancel(excel_process: int) -> None:
    _request(excel_process).touch()


@contextmanager
def watch_for_cancel(excel_process: int) -> Iterator[Callable[[], None]]:
    """Yields a function that raises ``CancelledError`` once the user has asked to stop."""
    request, pressed, finished = _request(excel_process), Event(), Event()

    def watch_key() -> None:
        while not finished.wait(_SECONDS_BETWEEN_LOOKS):
            if _escape_is_down(excel_process):
                pressed.set()

    def stop_if_cancelled() -> None:
        if pressed.is_set() or request.exists():
            raise CancelledError

    request.unlink(missing_ok=True)  # one that came too late for the last action
    Thread(target=watch_key, daemon=True).start()
    try:
        yield stop_if_cancelled
    finally:
        finished.set()


def _request(excel_process: int) -> Path:
    return lock_file(excel_process).with_suffix(".cancel")
