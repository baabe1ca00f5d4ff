"""A run: every scenario of a model simulated, measured, and compared with the first."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Generic, Self, TypeVar

from dfa_engine.errors import Problem
from dfa_engine.report.document import Report
from dfa_engine.runs.analysis import Check
from dfa_engine.runs.data import run_data
from dfa_engine.runs.result import ScenarioResult, measure_scenario
from dfa_engine.runs.runner import Runner, RunOptions
from dfa_engine.runs.scenario import Scenario
from dfa_engine.runs.stored import StoredResult
from dfa_engine.simulation.blocks import Simulated
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.sharing import sharing_draws
from dfa_engine.workbook.random_cells import RandomCells
from dfa_engine.workbook.source import Source

R = TypeVar("R", bound=ScenarioResult)


class Model(ABC, Generic[R]):
    """A workbook that has been read. Each kind of model says how to read it and how to report it.

    ``notes`` are things in the workbook that are no error, but that the user should know of.
    """

    has_study_sheets: ClassVar[bool] = False

    settings: Settings
    scenarios: Mapping[str, Scenario]
    notes: Sequence[Problem]
    shares_draws = False  # whether its scenarios are simulated ``ByDraw``

    @classmethod
    @abstractmethod
    def read(cls, source: Source, options: RunOptions) -> Self:
        """Raises ``InputError`` with every problem in the workbook."""

    @classmethod
    @abstractmethod
    def check(cls, source: Source, options: RunOptions) -> Check: ...

    @classmethod
    def random_cells(cls, source: Source) -> RandomCells | None:
        """For reading assumptions. It takes the cell model's compiler, so ``api`` supplies it."""
        return None

    @classmethod
    def settings_cell(cls, source: Source) -> tuple[str, str] | None:
        """The sheet and cell of the number of iterations. None if a defined name holds it."""
        return None

    @classmethod
    @abstractmethod
    def allow_marked_outputs(cls) -> None:
        """Raises ``InputError`` if the user cannot choose the outputs."""

    @abstractmethod
    def complete(
        self, result: ScenarioResult, simulated: Callable[[str], Simulated], runner: Runner
    ) -> R:
        """With what only this kind of model has. ``simulated`` gives any scenario's values."""

    @abstractmethod
    def findings(self, run: "Run[R]") -> list[str]:
        """In plain words, a paragraph each."""

    @abstractmethod
    def cautions(self, run: "Run[R]") -> Iterable[str]: ...

    @abstractmethod
    def report(self, run: "Run[R]") -> Report: ...

    @abstractmethod
    def stored(self, run: "Run[R]") -> Iterable[StoredResult]:
        """What a workbook keeps for its worksheet functions."""

    def measuring(self) -> AbstractContextManager[None]:
        """Within which all its sampling errors are to be taken."""
        return sharing_draws(self.shares_draws, self.settings.draws)

    def run_notes(self, run: "Run[R]") -> list[Problem]:
        return list(self.notes)

    def data(self) -> dict[str, Any]:
        """Any further keys of a run's JSON."""
        return {}


@dataclass(frozen=True)
class Run(Generic[R]):
    """``settings`` have the seed that was used. It makes each part of a ``Writeup`` on demand."""

    model: Model[R]
    settings: Settings
    scenarios: list[R]

    @property
    def report(self) -> Report:
        with self.model.measuring():
            return self.model.report(self)

    @property
    def summary(self) -> list[str]:
        with self.model.measuring():
            return self.model.findings(self)

    @property
    def data(self) -> dict[str, Any]:
        with self.model.measuring():
            return run_data(self.settings, self.scenarios) | self.model.data()

    @property
    def notes(self) -> list[Problem]:
        return self.model.run_notes(self)

    @property
    def cautions(self) -> list[str]:
        with self.model.measuring():
            return list(self.model.cautions(self))

    @property
    def stored(self) -> list[StoredResult]:
        with self.model.measuring():
            return list(self.model.stored(self))


def run_model(model: Model[R], names: Sequence[str], runner: Runner) -> Run[R]:
    """Run these of the model's scenarios."""
    results: list[R] = []
    runner.expected = len(names)

    @cache
    def simulated(name: str) -> Simulated:
        simulation = model.scenarios[name].simulation(keep_paths=True)
        return runner.simulate(simulation, len(names) - len(results))

    with model.measuring():
        for name in names:
            base = results[0] if results else None
            result = measure_scenario(
                name, model.scenarios[name], simulated(name).values, base, runner
            )
            results.append(model.complete(result, simulated, runner))
            simulated(name).paths.clear()
            for spent in simulated(name).values.keys() - results[-1].simulated.keys():
                del simulated(name).values[spent]
    return Run(model, runner.settings, results)
