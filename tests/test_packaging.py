"""The package works when it is installed away from the checkout."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest

from dfa_engine.excel.addin.xlam import addin_bytes
from tests.support.tools import ROOT, missing

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
# The dependencies are those of the tests' own environment, and so is the builder if it has one.
QUICKLY = ["--no-deps", *(["--no-build-isolation"] if find_spec("hatchling") else [])]


def call(*command, **options):
    outcome = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def wheel(source):
    call(*PIP, "wheel", *QUICKLY, "--wheel-dir", source.parent, source)
    return next(source.parent.glob("*.whl"))


def git_url(source):
    git = [shutil.which("git") or missing("git is not installed"), "-C", source]
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    call(*git, "init")
    call(*git, "add", ".")
    call(*git, *author, "commit", "--no-gpg-sign", "--message", "Copy the checkout")
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_commands_work_once_installed(package, tmp_path):
    source, target = tmp_path / "source", tmp_path / "installed"
    for folder in ("dfa_engine", "addin"):
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore", ".gitattributes"):
        shutil.copy(ROOT / name, source)
    call(*PIP, "install", *QUICKLY, "--no-compile", "--target", target, package(source))
    source.rename(tmp_path / "gone")
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    dfa = shutil.which("dfa", path=target / "bin")

    where = "import dfa_engine.excel.addin.places as s; print(s.our_folder())"
    assert call(sys.executable, "-c", where, **elsewhere).startswith(str(target))
    call(dfa, "new", "model.xlsx", **elsewhere)
    assert "100 iterations" in call(dfa, "run", "model.xlsx", "--iterations", "100", **elsewhere)
    call(dfa, "addin", "build", "-o", "dfa.xlam", **elsewhere)
    assert (tmp_path / "model_results.xlsx").is_file()
    assert (tmp_path / "dfa.xlam").read_bytes() == addin_bytes()
