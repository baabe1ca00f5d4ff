"""The options that a run and a study share."""

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from dfa_engine.assumptions.entries import CellValue, Entry
from dfa_engine.assumptions.schema import Key, declarations
from dfa_engine.errors import InputError
from dfa_engine.runs.runner import Runner
from dfa_engine.simulation.cluster import cluster_executor
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling
from dfa_engine.text import fold, quoted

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
