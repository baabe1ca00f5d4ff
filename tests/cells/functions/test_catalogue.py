import subprocess
import sys

_LEFT_OUT = """
import importlib, pkgutil
from dfa_engine.cells import functions
from dfa_engine.cells.functions.catalogue import FUNCTIONS
listed = set(FUNCTIONS)
for module in pkgutil.iter_modules(functions.__path__):
    importlib.import_module(f"{functions.__name__}.{module.name}")
print(*set(FUNCTIONS) - listed)
"""


def test_the_catalogue_imports_every_module_that_declares_a_function():
    done = subprocess.run([sys.executable, "-c", _LEFT_OUT], capture_output=True, check=True)
    assert done.stdout.split() == []
