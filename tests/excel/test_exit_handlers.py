import atexit
import sys
from types import SimpleNamespace
from unittest.mock import Mock

from dfa_engine.excel.exit_handlers import replace_exit_handlers


def test_no_excel_is_killed_and_only_our_own_macro_is_run(monkeypatch):
    excel, handlers = Mock(), {"kill": (), "any CleanUp": ()}
    mac = SimpleNamespace(
        cleanup="any CleanUp", Apps=lambda: [excel], is_excel_running=lambda: True
    )
    monkeypatch.setitem(sys.modules, "xlwings._xlwindows", SimpleNamespace(cleanup="kill"))
    monkeypatch.setitem(sys.modules, "xlwings._xlmac", mac)
    monkeypatch.setattr(atexit, "unregister", handlers.pop)
    monkeypatch.setattr(
        atexit, "register", lambda function, *given: handlers.update({function: given})
    )
    replace_exit_handlers()
    ((handler, arguments),) = handlers.items()
    handler(*arguments)
    excel.xl.run_VB_macro.assert_called_once_with("'dfa.xlam'!CleanUp")
