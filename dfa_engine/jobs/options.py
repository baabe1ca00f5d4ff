"""The options that a run and a study share."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from dfa_engine.assumptions.entries import CellValue, Entry
from dfa_engine.assumptions.schema import Key, declarations
from dfa_engine.company.sheets.plan import Plan
from dfa_engine.company.sheets.reading import read_plan
from dfa_engine.errors import InputError
from dfa_engine.simulation.cluster import cluster_executor
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling
from dfa_engine.text import fold, quoted
from dfa_engine.workbook.grid import Book

SAMPLING = {"random": Sampling.RANDOM, "lhs": Sampling.LATIN_HYPERCUBE, "sobol": Sampling.SOBOL}
_MOST_DEFAULT_THREADS = 8


@dataclass(frozen=True)
class RunOptions:
    """As the arguments of ``run``. None leaves the workbook's own setting."""

    iterations: int | None = None
    seed: int | None = None
    scenario: str | None = None
    sampling: str | None = None
    threads: int | None = None
    progress: Callable[[float], None] | None = None
    cells: Sequence[str] = ()
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.threads is not None and self.threads < 1:
            raise InputError(f"The number of threads is {self.threads}. It must be 1 or more.")
        if self.sampling is not None and fold(self.sampling) not in SAMPLING:
            raise InputError(f'Sampling is "{self.sampling}". It must be {quoted(SAMPLING)}.')

    @property
    def settings(self) -> dict[Key, Entry]:
        """The settings that these options replace."""
        given: dict[str, CellValue] = {
            "iterations": self.iterations,
            "seed": self.seed,
            "sampling": self.sampling and SAMPLING[fold(self.sampling)],
        }
        labels = declarations(Settings)
        return {Key(labels[field].label): Entry(v) for field, v in given.items() if v is not None}

    def plan(self, book: Book) -> Plan:
        refuse_cells(self.cells)
        plan = read_plan(book, self.settings)
        return replace(
            plan, scenarios={n: plan.scenarios[n] for n in self.chosen(list(plan.scenarios))}
        )

    def chosen(self, scenarios: list[str]) -> list[str]:
        if self.scenario is None:
            return scenarios
        chosen = [name for name in scenarios if fold(name) == fold(self.scenario)]
        if not chosen:
            raise InputError(f'There is no scenario "{self.scenario}". Choose {quoted(scenarios)}.')
        return chosen

    def executor(self) -> AbstractContextManager[Executor]:
        if self.scheduler is not None:
            return cluster_executor(self.scheduler)
        return ThreadPoolExecutor(self.threads or min(os.cpu_count() or 1, _MOST_DEFAULT_THREADS))

    def report(self, done: float) -> None:
        if self.progress:
            self.progress(done)


def cell_names(cells: str | Sequence[str]) -> Sequence[str]:
    return [cells] if isinstance(cells, str) else cells


def refuse_cells(cells: Sequence[str]) -> None:
    """For a company model."""
    if cells:
        raise InputError(
            "This workbook is a company model, whose outputs are fixed. Only a cell model can be "
            "given cells to report."
        )
