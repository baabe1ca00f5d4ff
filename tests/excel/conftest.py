import platform
import sys
import tempfile
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
import xlwings as xw

from dfa_engine.assumptions.declaration import Named, Number, assumption, group
from dfa_engine.company import model as company
from dfa_engine.company.company import Company
from dfa_engine.excel import ribbon
from dfa_engine.excel.addin.places import mac_container
from dfa_engine.excel.addin.xlam import build
from dfa_engine.workbook.sheet_table import SheetTable
from tests.support.libreoffice import running_office
from tests.support.libreoffice_engine import App


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "dfa.xlam"
    build(path)
    return path


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home folder on Windows, whichever system the tests are run on."""
    folder = tmp_path / "José Núñez"
    (folder / "Temp").mkdir(parents=True)
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.setenv("USERPROFILE", str(folder))
    monkeypatch.setenv("APPDATA", str(folder / "AppData" / "Roaming"))
    monkeypatch.setattr(tempfile, "tempdir", str(folder / "Temp"))
    monkeypatch.setattr(platform, "system", lambda: "Windows")
    return folder


@pytest.fixture
def mac(home, monkeypatch):
    """Makes that home folder a Mac's, on which Excel has been opened."""
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    mac_container().mkdir(parents=True)
    return home


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    with running_office(tmp_path_factory.mktemp("profile")) as call:
        yield call


@pytest.fixture
def excel(office, home):
    app = xw.App(impl=App(office))
    yield app
    for book in app.books:
        book.close()


@pytest.fixture
def blank_book(excel, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Mine"
    workbook.save(tmp_path / "mine.xlsx")
    return excel.books.open(tmp_path / "mine.xlsx")


@pytest.fixture
def click(excel, monkeypatch):
    """Starts the action as the VBA does, and returns the message boxes that it showed."""
    windows = SimpleNamespace(App=lambda xl: {4242: excel.impl}[xl])
    monkeypatch.setitem(sys.modules, "xlwings._xlwindows", windows)
    monkeypatch.setattr(sys, "argv", ["-c", "--from_xl=1", "--app=Excel", "--hwnd=4242"])
    monkeypatch.setattr(xw, "books", excel.books)

    def click(action="run_simulation", *arguments):
        excel.impl.alerts.clear()
        calculation = excel.calculation
        try:
            getattr(ribbon, action)(*arguments)
        finally:
            assert excel.status_bar is False
            assert (excel.screen_updating, excel.display_alerts, excel.enable_events) == (True,) * 3
            assert excel.calculation == calculation
        return excel.impl.alerts

    return click


class StormTable(SheetTable):
    @classmethod
    def read(cls, grid, given):
        return {"losses": np.array([grid.cells[row, 1] for row in grid.rows[1:]])}, []


class Storm(Named):
    table: StormTable = assumption("Storm sheet", "The sheet with its losses.")
    scale: Number = assumption("Storm scale", "Multiplies them.", default=1.0, ge=0)


class StormyCompany(Company):
    storms: tuple[Storm, ...] = group("Storms", "A column for each table.", item="peril")


@pytest.fixture
def storms(monkeypatch):
    """Gives the company a sheet whose columns each name a sheet of data."""
    for name in ("proposal", "plan", "sheets.adopting", "sheets.reading", "sheets.tables"):
        monkeypatch.setattr(f"dfa_engine.company.{name}.Company", StormyCompany)


@pytest.fixture
def short_report(monkeypatch):
    """A company's report with one page of each sort, since every sheet takes LibreOffice time."""
    monkeypatch.setattr(
        company, "_PAGES", (company.summary_page, company.key_figures_page, company.record_page)
    )
