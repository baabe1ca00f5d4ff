"""The checks in their order, and what they add up to."""

import platform
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from dfa_engine.errors import InputError
from dfa_engine.excel.addin.places import Mac, Windows, on_mac, places
from dfa_engine.excel.doctor import machine
from dfa_engine.excel.doctor.checks import (
    AUTOMATION,
    DEFENDER,
    DLL,
    REAL_RUN,
    WITHOUT_EXCEL,
    Finding,
    Verdict,
    check_defender,
    check_dll,
    check_files,
    check_macros,
    failed,
    is_signed,
    not_tried,
    passed,
)


def examine(announce: Callable[[str], None]) -> Iterator[Finding]:
    if platform.system() != "Windows" and not on_mac():
        detail = "there is no Excel on this system. The add-in is for Windows or a Mac."
        yield not_tried(REAL_RUN, detail, WITHOUT_EXCEL)
        return
    where = places()
    findings = [*_files(where), check_macros(signed=is_signed(where.addin))]
    yield from findings
    if hindrance := _hindrance(findings):
        trial = [hindrance]
        if on_mac():
            trial.append(not_tried(AUTOMATION, "only a real run shows whether macOS gives it."))
    else:
        from dfa_engine.excel.doctor.trial import try_excel

        announce(
            "\nStarting an Excel of our own. Do not work in it. If it shows a message, note the\n"
            "words and click OK. If you are asked whether Excel may be controlled, allow it.\n"
        )
        has_dll = any(f.subject == DLL and f.verdict is Verdict.PASS for f in findings)
        trial = try_excel(where, functions=has_dll)
    if isinstance(where, Windows):
        defender = check_defender()
        if defender.verdict is Verdict.FAIL and _ran(trial):  # IT has made an exception
            defender = passed(DEFENDER, "it has a rule against the add-in, but allowed the run.")
        yield defender
    yield from trial


def obstacles() -> list[Finding]:
    """What is quickly seen to stand in the way of an add-in that has just been installed."""
    findings = [check_macros(signed=False)]
    if not on_mac():
        findings.append(check_dll(Path(sys.executable)))
    return [finding for finding in findings if finding.verdict is Verdict.FAIL]


def why_not_well(findings: Sequence[Finding]) -> str | None:
    if faults := [f.subject for f in findings if f.verdict is Verdict.FAIL]:
        return f"Failed: {', '.join(faults)}. What to do is said above."
    if not _ran(findings):
        return "Nothing was run in Excel, so the add-in has not been shown to work."
    return None


def _files(where: Windows | Mac) -> Iterator[Finding]:
    try:
        yield from check_files(where)
    except (InputError, OSError) as error:
        yield failed("Installed files", str(error), "Check that you may read that folder.")


def _hindrance(findings: Sequence[Finding]) -> Finding | None:
    if not machine.has_excel():
        detail = "Excel was not found on this computer."
        return not_tried(REAL_RUN, detail, f"Install desktop Excel. {WITHOUT_EXCEL}")
    if any(f.verdict is Verdict.FAIL and f.subject != DLL for f in findings):
        return not_tried(REAL_RUN, "what failed above must be put right first.")
    if on_mac() and not machine.mac_excel_is_closed():
        detail = "Excel is open, and on a Mac the trial cannot be kept apart from your workbooks."
        return not_tried(REAL_RUN, detail, "Save your work, quit Excel, and try again.")
    return None


def _ran(findings: Sequence[Finding]) -> bool:
    return any(f.subject == REAL_RUN and f.verdict is Verdict.PASS for f in findings)
