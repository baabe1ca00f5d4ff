"""Simulating scenarios on the same random numbers, with the options that the user gave."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from dfa_engine.assumptions.entries import CellValue, Entry
from dfa_engine.assumptions.schema import Key, declarations
from dfa_engine.errors import InputError
from dfa_engine.runs.figures import Measured
from dfa_engine.runs.scenario import Scenario
from dfa_engine.simulation.blocks import ByDraw, Simulated, Simulation, map_locally, simulate
from dfa_engine.simulation.cluster import cluster_executor
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.sharing import draws_are_shared
from dfa_engine.simulation.streams import Sampling
from dfa_engine.text import fold, quoted

Item = TypeVar("Item")
Result = TypeVar("Result")

# Threads measure small samples no faster than one does, and very large ones would take too much
# memory side by side.
_SHARED_SIZES = range(20_000, 2_000_001)

SAMPLING = {"random": Sampling.RANDOM, "lhs": Sampling.LATIN_HYPERCUBE, "sobol": Sampling.SOBOL}
_MOST_DEFAULT_THREADS = 8


@dataclass
class Runner:
    """``settings`` have a seed. ``progress`` is told the share done of the ``expected`` runs."""

    settings: Settings
    executor: Executor
    progress: Callable[[float], None]
    expected: int = 1
    _done: float = 0.0

    def simulate(self, simulation: Simulation | ByDraw, kept_together: int = 1) -> Simulated:
        """There must be memory for this many runs' values."""
        if draws_are_shared() and not isinstance(simulation, ByDraw):
            raise InputError(
                "This study cannot allow for uncertain assumptions. Type values in their place."
            )
        before, iterations = self._done, 0

        def advance(more: int) -> None:
            nonlocal iterations
            iterations += more
            self._done = before + iterations / self.settings.iterations
            self.progress(min(self._done / self.expected, 1.0))

        return simulate(simulation, self.settings, self.executor, advance, kept_together)

    def measure(self, scenario: Scenario) -> Measured:
        values = self.simulate(scenario.simulation(keep_paths=False)).values
        return Measured(scenario.figures(self.settings), values)

    def map(self, work: Callable[[Item], Result], items: Iterable[Item], size: int) -> list[Result]:
        """Work on samples of this ``size``, on the threads if that pays."""
        return map_locally(self.executor if size in _SHARED_SIZES else None, work, items)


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

    def chosen(self, scenarios: Collection[str]) -> list[str]:
        if self.scenario is None:
            return list(scenarios)
        chosen = [name for name in scenarios if fold(name) == fold(self.scenario)]
        if not chosen:
            raise InputError(f'There is no scenario "{self.scenario}". Choose {quoted(scenarios)}.')
        return chosen

    @contextmanager
    def runner(self, settings: Settings) -> Iterator[Runner]:
        threads = self.threads or min(os.cpu_count() or 1, _MOST_DEFAULT_THREADS)
        executor = (
            ThreadPoolExecutor(threads)
            if self.scheduler is None
            else cluster_executor(self.scheduler)
        )
        with executor as started:
            yield Runner(settings.seeded(), started, self.progress or (lambda _: None))


def cell_names(cells: str | Sequence[str]) -> Sequence[str]:
    return [cells] if isinstance(cells, str) else cells
