"""Running a model in blocks of iterations."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Protocol, TypeVar

import numpy as np

from dfa_engine.arrays import Floats
from dfa_engine.errors import InputError
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Streams

# These are part of what a seed means: changing them changes every result. Threads wait for each
# other less often on large blocks, but a short run needs small ones to share out.
BLOCK_SIZE, LARGE_BLOCK = 16_384, 65_536
_LONG_RUN = 400_000
MOST_PATHS = 100_000
_MOST_PATH_VALUES = 30_000_000
_BLOCKS_IN_FLIGHT = 64

Item = TypeVar("Item")
Result = TypeVar("Result")

_WORKING_COPIES = 7  # arrays of one value per iteration that taking a measure holds at once
_SET_ASIDE = 700e6  # bytes, for the paths, the blocks being simulated and the report
_ALWAYS_FITS = 200e6
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass(frozen=True)
class Simulated:
    """What a model gives for some iterations.

    ``values`` has one number per iteration. ``paths`` has a row per period and a column for each
    of the first few iterations, so that memory stays bounded however long the run is.
    """

    values: dict[str, Floats]
    paths: dict[str, Floats]


class Simulation(Protocol):
    """One that ``has_errors`` may give NaN for an iteration that has no result."""

    has_errors: ClassVar[bool] = False

    @property
    def path_length(self) -> int:
        """Roughly how many numbers the paths of one iteration hold."""

    def block_size(self, iterations: int) -> int:
        return LARGE_BLOCK if iterations >= _LONG_RUN else BLOCK_SIZE

    def simulate(self, streams: Streams, paths: int) -> Simulated:
        """Simulate one block, and keep the paths of its first ``paths`` iterations."""


@dataclass(frozen=True)
class ByDraw:
    """A model with uncertain parameters. ``simulations`` gives it under each of their draws."""

    simulations: Callable[[Settings], Sequence[Simulation]]


def simulate(
    model: Simulation | ByDraw,
    settings: Settings,
    executor: Executor,
    progress: Callable[[int], None],
    scenarios: int = 1,
) -> Simulated:
    """Run all the iterations. ``progress`` is told the size of each block as it completes.

    There must be memory for this many ``scenarios``, counting this one and those still to come.
    An amount that the model does not give under some draw is zero there.
    """
    models = model.simulations(settings) if isinstance(model, ByDraw) else [model]
    length = max(models[0].path_length, 1)
    kept = min(settings.iterations, MOST_PATHS, _MOST_PATH_VALUES // length)
    whole = Simulated({}, {})
    for iterations, block in _blocks(models, settings, kept, executor):
        if not iterations.start:
            require_memory(settings.iterations, len(block.values) * scenarios)
        places = slice(iterations.start, iterations.stop, iterations.step)
        for name, values in block.values.items():
            if name not in whole.values:
                whole.values[name] = np.zeros(settings.iterations)
            whole.values[name][places] = values
        for name, paths in block.paths.items():
            if name not in whole.paths:
                whole.paths[name] = np.zeros((len(paths), kept))
            whole.paths[name][:, places] = paths
        progress(len(iterations))
    for name, values in (*whole.values.items(), *whole.paths.items()):
        _refuse_overflow(name, values, models[0].has_errors)
    return whole


def map_locally(
    executor: Executor | None, work: Callable[[Item], Result], items: Iterable[Item]
) -> list[Result]:
    """On the threads, if they are this machine's: samples are too large to send away."""
    mapped = executor.map if isinstance(executor, ThreadPoolExecutor) else map
    context = copy_context()  # which knows whether draws are shared
    return list(mapped(lambda item: context.copy().run(work, item), items))


def _blocks(
    models: Sequence[Simulation], settings: Settings, kept: int, executor: Executor
) -> Iterator[tuple[range, Simulated]]:
    """The blocks' iterations and outcomes in order, with only a few waiting in memory at a time."""
    if settings.seed is None:
        raise ValueError("the settings need a seed")
    pending: deque[tuple[range, Future[Simulated]]] = deque()
    # Freeing one large array makes glibc keep the memory of smaller ones, and not map it afresh.
    np.empty(4_000_000)

    def oldest() -> tuple[range, Simulated]:
        iterations, future = pending.popleft()
        return iterations, future.result()

    try:
        for block, (model, own) in enumerate(_shared_out(models, settings.iterations)):
            paths = len(range(own.start, min(own.stop, kept), own.step))
            future = executor.submit(_run_block, model, settings, block, len(own), paths)
            pending.append((own, future))
            if len(pending) >= _BLOCKS_IN_FLIGHT:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for _, future in pending:
            future.cancel()


def _shared_out(models: Sequence[Simulation], total: int) -> Iterator[tuple[Simulation, range]]:
    """The draws take the iterations in turn, as ``sharing`` expects."""
    size = models[0].block_size(total)
    for draw, model in enumerate(models):
        own = range(draw, total, len(models))
        yield from ((model, own[start : start + size]) for start in range(0, len(own), size))


def _run_block(
    model: Simulation, settings: Settings, block: int, size: int, paths: int
) -> Simulated:
    streams = Streams(settings.seed or 0, block, size, settings.sampling)
    with np.errstate(over="ignore", invalid="ignore"):  # reported once, for the whole run
        return model.simulate(streams, paths)


def _refuse_overflow(name: str, values: Floats, has_errors: bool) -> None:
    largest = 1e60  # the fourth power, which kurtosis needs, must not overflow either
    low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    if low <= -largest or high >= largest or (not has_errors and np.isnan(values.min())):
        raise InputError(
            f'"{name}" grew too large to compute in some iterations. '
            "Look for a growth rate, a volatility or a horizon that is too high."
        )


def require_memory(iterations: int, values_kept: int) -> None:
    """``values_kept`` is how many numbers are kept for each iteration, over all the scenarios."""
    each = 8 * (values_kept + _WORKING_COPIES)
    if iterations * each < _ALWAYS_FITS:
        return
    free = available_memory()
    if iterations * each + _SET_ASIDE > free:
        fitting = max(0.9 * (free - _SET_ASIDE), _ALWAYS_FITS / 2) / each
        step = 10 ** max(math.floor(math.log10(fitting)) - 1, 0)
        raise InputError(
            f"{iterations:,} iterations would need about "
            f"{(iterations * each + _SET_ASIDE) / 1e9:.1f} GB "
            f"of memory, and {free / 1e9:.1f} GB is free. Up to {int(fitting // step * step):,} "
            "would fit, or more with fewer scenarios or outputs."
        )


def available_memory() -> float:
    """In bytes: what the machine has free, or what this process may still take if that is less."""
    import psutil

    process = psutil.Process()
    free = [float(psutil.virtual_memory().available)]
    for limit in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            free.append(float(Path(limit).read_text()) - process.memory_info().rss)
    if hasattr(process, "rlimit") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free.append(most - process.memory_info().vms)
    return min(free)
