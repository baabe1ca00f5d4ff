"""The checks that need no Excel: of the installed files, and of settings that stop the add-in."""

import io
import textwrap
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from xml.parsers.expat import ExpatError

from dfa_engine.excel.addin.installation import configured_interpreter
from dfa_engine.excel.addin.places import Mac, Windows, on_mac, xlwings_version
from dfa_engine.excel.addin.xlam import addin_bytes, is_our_addin
from dfa_engine.excel.doctor import machine
from dfa_engine.version import __version__

REAL_RUN = "Real run"
AUTOMATION = "Automation permission"

REINSTALL = "Close Excel, and double-click Install again (or run `dfa addin install`)."
WITHOUT_EXCEL = "`dfa run` gives the same results without the add-in."

_MARGIN = 11

DLL = "xlwings' DLL"

_ADDIN = "Add-in"
_CONFIGURATION = "Configuration"
_PYTHON = "Python"
_SCRIPT = "AppleScript"
_CLICK_TO_RUN = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Office\ClickToRun\Configuration"
_VERSIONS = (
    "import dfa_engine, importlib.metadata as m; "
    "print(dfa_engine.__version__, 'with xlwings', m.version('xlwings'))"
)

DEFENDER = "Microsoft Defender"

_MACROS = "Macro settings"
_OFFICE_KEYS = (  # the first that has a value decides
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0",
)
_SECURITY = r"Excel\Security"
_SIGNED_ONLY, _NO_MACROS = "3", "4"
_RULES_KEY = (
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Windows Defender"
    r"\Windows Defender Exploit Guard\ASR\Rules"
)
_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Office may not start other programs",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "macros may not call Windows",
}
_BLOCK, _WARN = "1", "6"


class Verdict(StrEnum):
    PASS = "PASS"
    FAIL = "FAIL"
    NOT_TRIED = "NOT TRIED"


@dataclass(frozen=True)
class Finding:
    subject: str
    verdict: Verdict
    detail: str
    remedy: str = ""

    def __str__(self) -> str:
        found = _wrapped(self.verdict, f"{self.subject}: {self.detail}")
        return f"{found}\n{_wrapped('', f'What to do: {self.remedy}')}" if self.remedy else found


def passed(subject: str, detail: str) -> Finding:
    return Finding(subject, Verdict.PASS, detail)


def failed(subject: str, detail: str, remedy: str) -> Finding:
    return Finding(subject, Verdict.FAIL, detail, remedy)


def not_tried(subject: str, detail: str, remedy: str = "") -> Finding:
    return Finding(subject, Verdict.NOT_TRIED, detail, remedy)


def _wrapped(label: str, text: str) -> str:
    return textwrap.fill(
        text,
        79,
        initial_indent=label.ljust(_MARGIN),
        subsequent_indent=" " * _MARGIN,
        break_long_words=False,
        break_on_hyphens=False,
    )


def check_files(where: Windows | Mac) -> Iterator[Finding]:
    yield _addin(where.addin)
    python = configured_interpreter(where)
    if python is None:
        fault = "does not say where Python is" if where.configuration.exists() else "is missing"
        yield failed(_CONFIGURATION, f"{where.configuration} {fault}.", REINSTALL)
        yield not_tried(_PYTHON, "the configuration names none.")
    else:
        yield passed(_CONFIGURATION, str(where.configuration))
        yield _python(python)
    if isinstance(where, Windows):
        yield check_dll(python) if python else not_tried(DLL, "it belongs beside Python.")
    for copy, original in where.copies.items():
        yield _script(copy, original)


def check_dll(python: Path) -> Finding:
    """The add-in's VBA looks in these two folders, for the DLL that fits Excel and not Python."""
    platform = machine.registry(_CLICK_TO_RUN, "Platform") or ""
    sizes = {"x86": [32], "x64": [64]}.get(platform, [32, 64])
    names = [f"xlwings{bits}-{xlwings_version()}.dll" for bits in sizes]
    folders = (python.parent, python.parent.parent)
    lost = [name for name in names if not any((folder / name).is_file() for folder in folders)]
    if not lost:
        return passed(DLL, " and ".join(names))
    return failed(
        DLL,
        f"worksheet functions need {' and '.join(lost)} in {folders[0]} or the folder above it.",
        "Close Excel and double-click Install. If the file disappears again, your antivirus "
        "program is removing it: ask IT to allow it.",
    )


def is_signed(addin: Path) -> bool:
    if not is_our_addin(addin):
        return False
    with zipfile.ZipFile(addin) as package:
        return any("vbaProjectSignature" in name for name in package.namelist())


def _addin(path: Path) -> Finding:
    if not path.exists():
        return failed(_ADDIN, f"{path} is missing.", REINSTALL)
    if not is_our_addin(path):
        return failed(_ADDIN, f"{path} is damaged or not ours.", f"Move it away. {REINSTALL}")
    try:
        parts = _parts(path.read_bytes())
    except (zipfile.BadZipFile, zlib.error):
        return failed(_ADDIN, f"{path} is damaged.", REINSTALL)
    if is_signed(path):
        return not_tried(_ADDIN, f"{path} has been signed, so its version cannot be compared.")
    if parts != _parts(addin_bytes()):
        return failed(_ADDIN, f"{path} is from another version, or has been altered.", REINSTALL)
    return passed(_ADDIN, str(path))


def _parts(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name) for name in package.namelist()}


def _python(path: Path) -> Finding:
    if not path.is_file():
        return failed(_PYTHON, f"{path} has been moved or removed.", REINSTALL)
    answer = machine.ask(path, "-E", "-P", "-B", "-c", _VERSIONS)
    if answer is None:
        remedy = f"{REINSTALL} If that does not help, ask IT whether it is being blocked."
        return failed(_PYTHON, f"{path} does not start.", remedy)
    if answer.returncode:
        reason = answer.stderr.strip().rpartition("\n")[2]
        return failed(_PYTHON, f"{path} cannot load the package. {reason}", REINSTALL)
    found, wanted = answer.stdout.strip(), f"{__version__} with xlwings {xlwings_version()}"
    if found != wanted:
        return failed(_PYTHON, f"{path} has version {found}, and this is {wanted}.", REINSTALL)
    return passed(_PYTHON, f"{path} has version {found}.")


def _script(copy: Path, original: Path) -> Finding:
    if not copy.is_file():
        return failed(_SCRIPT, f"{copy} is missing.", REINSTALL)
    if copy.read_bytes() != original.read_bytes():
        return failed(_SCRIPT, f"{copy} is from another version, or has been altered.", REINSTALL)
    return passed(_SCRIPT, str(copy))


def check_macros(*, signed: bool) -> Finding:
    try:
        obstacle = _mac_obstacle() if on_mac() else _windows_obstacle(signed)
    except (OSError, ValueError, ExpatError) as error:
        return not_tried(_MACROS, f"they cannot be read. {error}")
    if obstacle is None:
        return passed(_MACROS, "none that is known to stop the add-in was found.")
    place = "Preferences, Security" if on_mac() else "Options, Trust Center"
    remedy = (
        f"Change it in Excel under {place}. If it is locked, ask IT to allow or sign the add-in."
    )
    return failed(_MACROS, obstacle, f"{remedy} {WITHOUT_EXCEL}")


def check_defender() -> Finding:
    reported = machine.defender_actions()
    actions = reported or {rule: machine.registry(_RULES_KEY, rule) or "" for rule in _RULES}
    blocking = [
        f"{words} (rule {rule})"
        for rule, words in _RULES.items()
        if actions.get(rule) in (_BLOCK, _WARN)
    ]
    if blocking:
        remedy = f"Ask IT for an exception to that attack surface reduction rule. {WITHOUT_EXCEL}"
        return failed(DEFENDER, f"{', and '.join(blocking)}.", remedy)
    if reported is None:
        return not_tried(DEFENDER, "it did not say which rules are in force.")
    return passed(DEFENDER, "its rules let Excel start Python.")


def _windows_obstacle(signed: bool) -> str | None:
    if _office("Common", "VBAOff") == "1":
        return "VBA is switched off for all of Office (VBAOff)."
    if _office(_SECURITY, "DisableAllAddins") == "1":
        return "all add-ins are disabled (DisableAllAddins)."
    if _office(_SECURITY, "RequireAddinSig") == "1" and not signed:
        return "add-ins must be signed, and this one is not (RequireAddinSig)."
    # The start-up folder is a trusted location, where the setting for macros does not apply.
    level = _office(_SECURITY, "VBAWarnings")
    untrusted = _office(rf"{_SECURITY}\Trusted Locations", "AllLocationsDisabled") == "1"
    if untrusted and (level == _NO_MACROS or (level == _SIGNED_ONLY and not signed)):
        return "macros are disabled, and no folder is trusted (VBAWarnings, AllLocationsDisabled)."
    return None


def _office(key: str, name: str) -> str | None:
    values = (machine.registry(rf"{root}\{key}", name) for root in _OFFICE_KEYS)
    return next((value for value in values if value is not None), None)


def _mac_obstacle() -> str | None:
    preferences = machine.office_preferences()
    if preferences.get("VisualBasicEntirelyDisabled"):
        return "VBA is switched off for all of Office (VisualBasicEntirelyDisabled)."
    return None
