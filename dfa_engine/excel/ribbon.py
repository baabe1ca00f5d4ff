"""Where a click on the ribbon arrives. Installed add-ins call these functions by name.

Each action is imported late, so that the workbook is chosen and the status bar speaks soon after
the click.
"""

from functools import partial
from pkgutil import resolve_name

from dfa_engine.errors import InputError
from dfa_engine.excel.buttons import CANCEL, CONTROLS, new_model_name
from dfa_engine.excel.live import running
from dfa_engine.excel.live.messages import Notice, StatusBar, show_notice, show_problems
from dfa_engine.excel.live.native import clicked_book
from dfa_engine.excel.live.selection import select_first_cell
from dfa_engine.text import wording_for_ribbon


def click(name: str) -> None:
    """Run a button's action on the active workbook, and show the notice that it returns.

    An exception that is a fault of ours is left to the VBA, which shows its traceback.
    """
    if name == CANCEL.name:
        return cancel()
    book, control = clicked_book(), CONTROLS[name]
    app = book.app
    try:
        with (
            running.run_lock(app.pid),
            running.watch_for_cancel(app.pid) as stop_if_cancelled,
            StatusBar(app, stop_if_cancelled) as status,
            wording_for_ribbon(),
        ):
            status.show("starting")
            action = resolve_name(f"dfa_engine.excel.actions.{control.action}")
            notice = action(book, status, *control.arguments)
    except running.CancelledError:
        notice = Notice("Cancelled. Your workbook is as it was.")
    except InputError as error:
        select_first_cell(book, error.problems)
        return show_problems(app, error.problems)
    return show_notice(app, notice)


def cancel() -> None:
    app = clicked_book().app
    if running.is_running(app.pid):
        running.request_cancel(app.pid)
    else:
        show_notice(app, Notice("Nothing is running."))


# An add-in that version 0.1.0 installed calls the rest.

run_simulation = partial(click, "RunSimulation")
check = partial(click, "Check")
iterations_and_seed = partial(click, "IterationsAndSeed")
mark_as_output = partial(click, "MarkAsOutput")
premium = partial(click, "PremiumAndCapital")
save_for_sharing = partial(click, "SaveForSharing")
show_help = partial(click, "Help")


def study(name: str) -> None:
    click(f"Study{name.capitalize()}")


def fit(name: str) -> None:
    click(f"Fit{name.capitalize()}")


def new_model(example: str | None = None) -> None:
    click(new_model_name(example))
