"""Show that a change leaves every result as it was, to the last bit.

    python tasks.py compare REVISION

runs every example, sampling, study and fit with that revision and with this checkout, and compares
their JSON, their words and every part of their workbooks. With DFA_CORPUS set, the real workbooks
and market data there are run too. Only the public API is used, so any release will do.

The tests hold the examples to the figures in tests/released/pinned.json, which allows for another
machine's last digits. After a change that is meant to move them: python -m tools.baseline pin
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from difflib import unified_diff
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

import dfa_engine

ROOT = Path(__file__).resolve().parent.parent
PINNED = ROOT / "tests" / "released" / "pinned.json"

MODELS = (
    "template",
    "quick_start",
    "real_data",
    "classic_risk",
    "monthly_fund",
    "motor_pricing",
    "excess_of_loss",
    "index_cover",
    "multi_line",
    "product_launch",
)
SAMPLINGS = ("random", "lhs", "sobol")
_STUDIES = ("sources", "stress", "frontier", "goal", "precise")
_UNMARKED_OUTPUTS = {
    "correlated_betas": "damages-1990!J2:K195",
    "retirement_rand": "Inputs and Outputs!B26",
}

Case = tuple[str, Callable[[], Any]]


def record(folder: Path) -> None:
    """Write each case's workbook, and its JSON with its summary and notes."""
    inputs = folder / "inputs"
    for name in (*MODELS, "floods", "premium_and_capital"):
        dfa_engine.new(inputs / f"{name}.xlsx", example=None if name == "template" else name)
    for name, case in (*_example_cases(inputs), *_fit_cases(inputs), *_corpus_cases()):
        found = case()
        notes = [str(note) for note in found.notes]
        data = {"json": found.to_dict(), "summary": found.summary(), "notes": notes}
        if isinstance(found, dfa_engine.Results):
            data["tables"] = dict(_tables(found))
        (folder / f"{name}.json").write_text(json.dumps(data, indent=1), "utf-8")
        if not isinstance(found, dfa_engine.Check):
            found.save(folder / f"{name}.xlsx")


def differences(before: Path, after: Path) -> Iterator[str]:
    old, new = _contents(before), _contents(after)
    for name in sorted(old.keys() | new.keys()):
        if old.get(name) != new.get(name):
            a, b = (each.get(name, "").replace("><", ">\n<").splitlines() for each in (old, new))
            yield "\n".join([name, *islice(unified_diff(a, b, n=0, lineterm=""), 2, 10)])


def compare(revision: str) -> int:
    with tempfile.TemporaryDirectory() as temporary:
        source, before, after = (Path(temporary, name) for name in ("source", "before", "after"))
        subprocess.run(["git", "clone", "--quiet", ROOT, source], check=True)
        subprocess.run(["git", "-C", source, "checkout", "--quiet", revision], check=True)
        for package, folder in ((source, before), (ROOT, after)):
            command = [sys.executable, __file__, "record", str(folder)]
            subprocess.run(command, env=os.environ | {"PYTHONPATH": str(package)}, check=True)
        found = list(differences(before, after))
        print(*found, f"{len(found)} of {len(_contents(after))} parts differ.", sep="\n\n")
    return 1 if found else 0


def key_figures(name: str, sampling: str) -> dict[str, list[float]]:
    """Those of a short run of an example, by scenario."""
    folder = ROOT / "workbooks" if name == "template" else ROOT / "workbooks" / "examples"
    results = dfa_engine.run(folder / f"{name}.xlsx", iterations=2_000, seed=7, sampling=sampling)
    values = results.key_figures()["value"]
    return {s: [float(f"{value:.10g}") for value in values[s]] for s in results.scenarios}


def pin() -> None:
    runs = (f'"{n} {s}": {json.dumps(key_figures(n, s))}' for n in MODELS for s in SAMPLINGS)
    PINNED.write_text("{\n" + ",\n".join(runs) + "\n}\n", "utf-8", newline="\n")


def _example_cases(inputs: Path) -> Iterator[Case]:
    for name in MODELS:
        book = inputs / f"{name}.xlsx"
        yield f"check {name}", partial(dfa_engine.check, book)
        yield f"run {name}", partial(dfa_engine.run, book, seed=1)
        for sampling in SAMPLINGS:
            run = partial(dfa_engine.run, book, iterations=20_000, seed=7, sampling=sampling)
            yield f"run {name} {sampling}", run
    for name in ("template", "multi_line"):
        for study in _STUDIES:
            book = inputs / f"{name}.xlsx"
            yield f"study {study} {name}", partial(dfa_engine.study, book, study, iterations=4_000)


def _fit_cases(inputs: Path) -> Iterator[Case]:
    random = np.random.default_rng(1)
    months = (np.datetime64("2000-01") + np.arange(240)).astype("datetime64[D]") - 1
    prices = 100 * np.exp(np.cumsum(0.005 + 0.03 * random.standard_t(4, len(months))))
    tables = {
        "prices": ["Date,Close", *(f"{m},{p:.4f}" for m, p in zip(months, prices, strict=True))],
        "sizes": ["Amount", *(f"{size:.2f}" for size in random.lognormal(8, 1.2, 600))],
        "counts": ["Count", *map(str, random.negative_binomial(4, 0.3, 200))],
        "frequencies": ["Frequency", *(f"{f:.4f}" for f in random.normal(0.12, 0.01, 30))],
    }
    data = {name: inputs / f"{name}.csv" for name in tables}
    for name, rows in tables.items():
        data[name].write_text("\n".join(rows), "utf-8")
    yield "fit equity", partial(dfa_engine.fit_equity, data.pop("prices"))
    for name, path in data.items():
        yield f"fit {name}", partial(dfa_engine.fit_distribution, path)
    yield "fit large", partial(dfa_engine.fit_distribution, data["sizes"], threshold=8_000)
    yield "fit reporting", partial(dfa_engine.fit_reporting, inputs / "floods.xlsx")
    yield "premium", partial(dfa_engine.premium, inputs / "premium_and_capital.xlsx")


def _corpus_cases() -> Iterator[Case]:
    if corpus := os.environ.get("DFA_CORPUS"):
        for book in sorted(Path(corpus, "models").glob("*.xlsx")):
            cells = _UNMARKED_OUTPUTS.get(book.stem, ())
            run = partial(dfa_engine.run, book, iterations=2_000, seed=1, cells=cells)
            yield f"run {book.stem}", run
        for data in sorted(Path(corpus, "markets").glob("*.csv")):
            yield f"fit {data.stem}", partial(dfa_engine.fit_equity, data)


def _tables(results: dfa_engine.Results) -> Iterator[tuple[str, list[str]]]:
    tables = ("key_figures", "comparison", "statistics", "statistic_cells")
    for table in (*tables, "by_period", "accounts", "ratios", "treaties"):
        try:
            yield table, getattr(results, table)().to_csv().splitlines()
        except dfa_engine.InputError as error:
            yield table, [str(error)]


def _contents(folder: Path) -> dict[str, str]:
    """Each JSON file, and each part of each workbook but that with the time of saving."""
    contents = {path.name: path.read_text("utf-8") for path in folder.glob("*.json")}
    for path in folder.rglob("*.xlsx"):
        with zipfile.ZipFile(path) as package:
            for part in set(package.namelist()) - {"docProps/core.xml"}:
                contents[f"{path.name}: {part}"] = package.read(part).decode()
    return contents


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["record", folder]:
            record(Path(folder))
        case ["pin"]:
            pin()
        case [revision]:
            sys.exit(compare(revision))
        case _:
            sys.exit(__doc__)
