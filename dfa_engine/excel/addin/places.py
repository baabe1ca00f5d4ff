"""Where the add-in's sources are, where Excel looks for it, and how it is told where Python is."""

import locale
import os
import platform
import re
import sys
from dataclasses import dataclass, field
from importlib.metadata import distribution
from pathlib import Path

from dfa_engine.errors import InputError

ADDIN_NAME = "dfa"  # names the .xlam, its configuration file and its AppleScript
VBA_ENCODING = "cp1252"

_ADDIN = f"{ADDIN_NAME}.xlam"
_CONFIGURATION = f"{ADDIN_NAME}.conf"


def our_folder() -> Path:
    """``addin/``, which a wheel carries inside the package and a checkout beside it."""
    excel = Path(__file__).resolve().parents[1]
    packaged = excel / "addin_text"
    return packaged if packaged.is_dir() else excel.parents[1] / "addin"


def xlwings_file(name: str) -> Path:
    """Found without importing xlwings, which on a Mac would call into a running Excel."""
    return Path(str(distribution("xlwings").locate_file(f"xlwings/{name}")))


def xlwings_version() -> str:
    return distribution("xlwings").version


@dataclass(frozen=True)
class Windows:
    addin: Path
    configuration: Path
    copies: dict[Path, Path] = field(default_factory=dict)
    setting = "INTERPRETER_WIN"

    def setting_value(self, interpreter: str) -> bytes:
        """VBA reads text, and the names of files, in the system's code page."""
        if "WindowsApps" in sys.base_prefix:
            raise InputError(
                "This Python is from the Microsoft Store, and Windows hides the files that it "
                "writes from Excel. Get Python from python.org, and install again."
            )
        try:
            str(self.configuration).encode(locale.getencoding())
            return interpreter.encode(locale.getencoding())
        except UnicodeEncodeError as error:
            raise InputError(
                f"Excel's macros cannot open {error.object}, because Windows' language for "
                f'non-Unicode programs has no "{error.object[error.start]}". Change that language '
                "in the Region settings, or use `dfa run`, which needs no add-in."
            ) from None

    def interpreter(self, setting_value: bytes) -> Path:
        return Path(os.path.expandvars(setting_value.decode(locale.getencoding(), "replace")))


@dataclass(frozen=True)
class Mac:
    addin: Path
    configuration: Path
    copies: dict[Path, Path]  # each further file, and the one that it is a copy of
    setting = "INTERPRETER_MAC"

    def setting_value(self, interpreter: str) -> bytes:
        if not self.configuration.parent.is_dir():  # only macOS may make an application's container
            raise InputError("Excel has not been opened by this user. Open it once, and try again.")
        return shell_word(interpreter).encode("ascii")

    def interpreter(self, setting_value: bytes) -> Path:
        """The reverse of ``shell_word``."""
        if quoted := re.fullmatch(rb"/\$'(.*)'", setting_value):
            octal = rb"\\([0-3][0-7]{2})"
            setting_value = b"/" + re.sub(octal, lambda code: bytes([int(code[1], 8)]), quoted[1])
        return Path(os.fsdecode(setting_value))


def places() -> Windows | Mac:
    home = Path.home()
    if platform.system() == "Windows":
        roaming = Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming")
        start_up = roaming / "Microsoft" / "Excel" / "XLSTART"
        return Windows(start_up / _ADDIN, home / f".{ADDIN_NAME}" / _CONFIGURATION)
    if on_mac():
        office = home / "Library" / "Group Containers" / "UBF8T346G9.Office"
        start_up = _localized(_localized(office / "User Content") / "Startup") / "Excel"
        scripts = home / "Library" / "Application Scripts" / "com.microsoft.Excel"
        script = xlwings_file(f"xlwings-{xlwings_version()}.applescript")
        copies = {scripts / f"{ADDIN_NAME}.applescript": script}
        return Mac(start_up / _ADDIN, mac_container() / _CONFIGURATION, copies)
    raise InputError(
        "The add-in is for Excel on Windows or a Mac. On this system use `dfa run`, which gives "
        "the same results without Excel."
    )


def on_mac() -> bool:
    return platform.system() == "Darwin"


def mac_container() -> Path:
    """The folder in which Excel for Mac may use files without asking the user."""
    return Path.home() / "Library" / "Containers" / "com.microsoft.Excel" / "Data"


def shell_word(path: str) -> str:
    """An absolute path in plain ASCII that the Mac's shell reads as one word.

    xlwings' AppleScript does not quote the interpreter, and VBA does not read UTF-8. The word
    starts with a slash because xlwings would take a leading $ for the name of a folder.
    """
    raw = os.fsencode(path)
    escaped = re.sub(rb"[^\w/.-]", lambda found: b"\\%03o" % ord(found[0]), raw)
    return path if escaped == raw else f"/$'{escaped[1:].decode()}'"


def _localized(folder: Path) -> Path:
    """Office reads these folders with or without the ending that Finder hides."""
    usual = folder.with_name(f"{folder.name}.localized")
    return folder if folder.is_dir() and not usual.is_dir() else usual
