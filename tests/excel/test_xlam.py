import re
import zipfile

import pytest
from pyopenvba import ExcelFile
from pyvbaanalysis import (
    ConditionalCompilationEnvironment,
    ModuleInput,
    ModuleSymbolKind,
    analyze_project,
)

from dfa_engine.errors import InputError
from dfa_engine.excel.addin.amendments import AMENDMENTS, GAP, amend
from dfa_engine.excel.addin.places import VBA_ENCODING, xlwings_file
from dfa_engine.excel.addin.xlam import RIBBON_PART, build
from tests.support.command import dfa
from tests.support.tools import ooxml_errors


def modules_of(addin):
    with ExcelFile(addin) as workbook:
        assert workbook.validate() == []
        return workbook.vba_modules()


def test_the_command_builds_the_same_bytes_over_an_earlier_build(addin, tmp_path):
    path = tmp_path / "again.xlam"
    build(path)
    assert dfa("addin", "build", "-o", path).returncode == 0
    assert path.read_bytes() == addin.read_bytes()


def test_the_package_and_its_ribbon_are_valid(addin):
    with zipfile.ZipFile(addin) as package:
        assert f'Target="{RIBBON_PART}"' in package.read("_rels/.rels").decode()
    assert ooxml_errors(addin) == []


def test_the_licence_notices_are_carried(addin):
    modules = modules_of(addin)
    assert re.search(r"Zoomer Analytics.*Redistribution and use", modules["xlwings"], re.DOTALL)
    assert re.search(r"Tim Hall.*Permission is hereby granted", modules["DfaNotices"], re.DOTALL)


@pytest.mark.parametrize("is_mac", [False, True], ids=["Windows", "Mac"])
def test_the_analyser_finds_no_error(addin, is_mac):
    kinds = {"Dictionary": "class", "ThisWorkbook": "document", "Sheet1": "document"}
    modules = [
        ModuleInput(name, ModuleSymbolKind(kinds.get(name, "standard")), source)
        for name, source in modules_of(addin).items()
    ]
    constants = {"VBA7": True, "Mac": is_mac, "Win32": not is_mac, "Win64": not is_mac}
    found = analyze_project(
        modules, conditional_compilation=ConditionalCompilationEnvironment(constants)
    )
    errors = [(name, d.message) for name in found for d in found[name] if d.severity == "error"]
    assert errors == []


@pytest.mark.parametrize(
    ("purpose", "edit"), [(purpose, e) for purpose, edits in AMENDMENTS.items() for e in edits]
)
def test_a_change_that_no_longer_applies_fails_the_build(purpose, edit):
    source = xlwings_file("xlwings_custom_addin.bas").read_text(VBA_ENCODING)
    with pytest.raises(InputError, match=re.escape(purpose)):
        amend(source.replace(edit.old.split(GAP)[0], "' reworded"))


@pytest.mark.parametrize("name", ["theirs.xlam", "model.xlsx"])
@pytest.mark.parametrize("original", ["addin/xlwings.xlam", "xlwings.bas"])
def test_a_file_that_is_not_our_addin_is_left_alone(tmp_path, name, original):
    content = xlwings_file(original).read_bytes()
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=name):
        build(tmp_path / name)
    assert (tmp_path / name).read_bytes() == content
