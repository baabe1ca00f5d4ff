"""Simulating scenarios, all on the same random numbers."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TypeVar

from dfa_engine.runs.figures import Measured
from dfa_engine.runs.scenario import Scenario
from dfa_engine.simulation.blocks import Simulated, Simulation, map_locally, simulate
from dfa_engine.simulation.settings import Settings

Item = TypeVar("Item")
Result = TypeVar("Result")

# Threads measure small samples no faster than one does, and very large ones would take too much
# memory side by side.
_SHARED_SIZES = range(20_000, 2_000_001)


@dataclass
class Runner:
    """``settings`` have a seed. ``progress`` is told the share done of the ``expected`` runs."""

    settings: Settings
    executor: Executor
    progress: Callable[[float], None]
    expected: int = 1
    _done: float = 0.0

    def simulate(self, simulation: Simulation, kept_together: int = 1) -> Simulated:
        """There must be memory for this many runs' values."""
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
