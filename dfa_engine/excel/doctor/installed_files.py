"""Whether the installed files are there, and belong together."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from dfa_engine.excel.addin.installation import configured_interpreter
from dfa_engine.excel.addin.places import Mac, Windows, xlwings_version
from dfa_engine.excel.addin.xlam import addin_bytes, is_our_addin
from dfa_engine.excel.doctor import machine
from dfa_engine.excel.doctor.findings import REINSTALL, Finding, failed, not_tried, passed
from dfa_engine.version import __version__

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
