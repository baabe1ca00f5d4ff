"""What the user sees of an action: the status bar, and message boxes."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import xlwings as xw

from dfa_engine.errors import InputError, Problem
from dfa_engine.excel.addin.places import on_mac
from dfa_engine.excel.live import native
from dfa_engine.excel.live.running import CancelledError
from dfa_engine.text import fold
from dfa_engine.version import PRODUCT

# A message box does not scroll, so it must fit on a laptop's screen.
_MOST_LINES = 32
_LINE_LENGTH = 65
_LONGEST_PROBLEM = 600
_LONGEST_PROMPT = 255  # that an input box takes


@dataclass(frozen=True)
class Notice:
    """What an action has to say when it is done. Without text, nothing is shown."""

    text: str = ""
    notes: Sequence[Problem] = ()


class StatusBar:
    """Hands the status bar back to Excel on leaving a ``with`` block.

    An action can be cancelled wherever it shows something, so it shows nothing once it has begun
    to change the workbook.
    """

    def __init__(self, app: xw.App, stop_if_cancelled: Callable[[], None]) -> None:
        self._app = app
        self._stop_if_cancelled = stop_if_cancelled
        self._text = ""

    def __enter__(self) -> "StatusBar":
        return self

    def __exit__(self, *_: object) -> None:
        self._app.status_bar = False

    def show(self, text: str) -> None:
        self._stop_if_cancelled()
        if text != self._text:
            self._text = text
            self._app.status_bar = f"{PRODUCT}: {text}"

    def progress(self, done: float) -> None:
        self.show(f"simulating, {done:.0%}. To stop, {'click Cancel' if on_mac() else 'hold Esc'}.")


def ask(app: xw.App, prompt: str, default: str) -> str:
    answer = native.input_box(app, prompt, PRODUCT, default)
    if not isinstance(answer, str):
        raise CancelledError
    return answer.strip()


def choose(app: xw.App, question: str, options: Sequence[str], new: str = "") -> str:
    """By its number or its name. If a ``new`` name is offered, any other text is one too."""
    lines = [f"{number}  {option}" for number, option in enumerate(options, 1)]
    how = "Type its number or its name" + (", or a name for a new one." if new else ".")
    prompt = "\n".join([question, *lines, how])
    if len(prompt) > _LONGEST_PROMPT:
        confirm(app, f"{question} You are asked next.", lines)
        prompt = f"{question} {how}"
    answer = ask(app, prompt, new)
    known = {str(number): option for number, option in enumerate(options, 1)}
    known |= {fold(option): option for option in options}
    if fold(answer) in known:
        return known[fold(answer)]
    if new and not answer.isdigit():
        return answer
    raise InputError(f'"{answer}" is not one of the choices. Nothing was changed.')


def confirm(app: xw.App, question: str, lines: Iterable[str]) -> None:
    """Raises ``CancelledError`` unless the user agrees. No line is left out, however many boxes
    that takes, and only the last box asks the question."""
    boxes: list[list[str]] = [[]]
    for line in lines:
        if boxes[-1] and _height("\n".join([question, *boxes[-1], line])) > _MOST_LINES:
            boxes.append([])
        boxes[-1].append(line)
    for number, box in enumerate(boxes, 1):
        heading = f"Part {number} of {len(boxes)}. " * (len(boxes) > 1)
        heading += question if number == len(boxes) else "OK shows the next part."
        if app.alert("\n".join([heading, *box]), PRODUCT, buttons="ok_cancel") != "ok":
            raise CancelledError


def _height(text: str) -> int:
    return sum(len(textwrap.wrap(line, _LINE_LENGTH)) or 1 for line in text.splitlines())


def show_problems(app: xw.App, problems: Sequence[Problem]) -> None:
    heading = [f"There are {len(problems)} problems to put right."] if len(problems) > 1 else []
    app.alert(_listing(heading, problems), PRODUCT, mode="critical")


def show_notice(app: xw.App, notice: Notice) -> None:
    if notice.text:
        heading = notice.text + " Please note:" * bool(notice.notes)
        app.alert(_listing([heading], notice.notes), PRODUCT, mode="info")


def _listing(heading: list[str], problems: Sequence[Problem]) -> str:
    """As many as fit in full, and then where the others are."""
    shown: list[str] = []
    lines = 0
    for problem in problems:
        text = textwrap.shorten(str(problem), _LONGEST_PROBLEM, placeholder=" …")
        lines += len(textwrap.wrap(text, _LINE_LENGTH)) + 1
        if lines > _MOST_LINES:
            break
        shown.append(text)
    if rest := problems[len(shown) :]:
        places = ", ".join(dict.fromkeys(filter(None, map(_place, rest))))
        where = textwrap.shorten(places, 4 * _LINE_LENGTH, placeholder=" …")
        shown.append(f"And {len(rest)} more{f' ({where})' if where else ''}.")
    return "\n\n".join([*heading, *shown])


def _place(problem: Problem) -> str:
    return str(replace(problem, message="")).removesuffix(": ")
