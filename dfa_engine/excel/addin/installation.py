"""Installing the add-in for one user, and removing it."""

import sys
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from dfa_engine.errors import InputError
from dfa_engine.excel.addin.places import Mac, Windows, places
from dfa_engine.excel.addin.xlam import addin_bytes, check_addin_target, is_our_addin
from dfa_engine.files import write_whole
from dfa_engine.workbook.saving import writing

Contents = Mapping[Path, bytes | None]  # None for a file that is not to exist


def install() -> list[Path]:
    """Returns the files that were written. The add-in will start the Python that runs this."""
    where = places()
    check_addin_target(where.addin)
    line = b'"%s","%s"\r\n' % (where.setting.encode(), where.setting_value(sys.executable))
    with writing(where.addin):
        addin = addin_bytes()
    contents = {
        where.addin: addin,
        where.configuration: line + _other_settings(where),
        **{copy: original.read_bytes() for copy, original in where.copies.items()},
    }
    _change_all(contents)
    return list(contents)


def uninstall() -> list[Path]:
    """Returns the files that were removed. Settings that the user added stay."""
    where = places()
    contents: Contents = {
        **({where.addin: None} if is_our_addin(where.addin) else {}),
        where.configuration: _other_settings(where) or None,
        **dict.fromkeys(where.copies),
    }
    removed = [path for path, content in contents.items() if content is None and path.exists()]
    _change_all(contents)
    if isinstance(where, Windows):  # the only folder that is ours, and not Excel's
        with suppress(OSError):
            where.configuration.parent.rmdir()
    return removed


def configured_interpreter(where: Windows | Mac) -> Path | None:
    """The Python that the installed add-in starts."""
    line = next((line for line in _settings(where) if _is_ours(line, where)), b"")
    value = line.partition(b",")[2].strip().strip(b'"')
    return where.interpreter(value) if value else None


def _other_settings(where: Windows | Mac) -> bytes:
    return b"".join(line + b"\r\n" for line in _settings(where) if not _is_ours(line, where))


def _settings(where: Windows | Mac) -> list[bytes]:
    return [line for line in (_read(where.configuration) or b"").splitlines() if line.strip()]


def _is_ours(line: bytes, where: Windows | Mac) -> bool:
    return line.upper().startswith(f'"{where.setting}"'.encode())


def _change_all(contents: Contents) -> None:
    """If one file cannot be changed, those before it are put back."""
    with ExitStack() as undo:
        for path, content in contents.items():
            before = _read(path)
            if before != content:
                _change(path, content)
                undo.callback(_change, path, before)
        undo.pop_all()


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise _refusal(path, error) from error


def _change(path: Path, content: bytes | None) -> None:
    try:
        if content is None:
            path.unlink()
        else:
            write_whole(path, content)
    except OSError as error:
        raise _refusal(path, error) from error


def _refusal(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path} could not be changed: {error.strerror}. Close Excel, check that you may write "
        "to that folder, and try again."
    )
