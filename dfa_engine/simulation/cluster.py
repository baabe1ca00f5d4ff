"""Running blocks on a Dask cluster.

A block depends only on its model, the seed and its number, so it gives the same numbers wherever it
runs, and the scheduler may run it again if a worker dies.
"""

import logging
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import cache
from importlib import metadata
from typing import Any

from dfa_engine.errors import ClusterError

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 30

_PACKAGES = ("dfa-engine", "numpy", "scipy")


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
        from distributed.scheduler import KilledWorker
    except ImportError:
        raise ClusterError(
            'A cluster needs the extra "cluster". In this project\'s folder, run: pip '
            'install ".[cluster]"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # we say what went wrong, once
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about versions, which are checked below
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise ClusterError(
            f"No Dask scheduler answers at {address} ({error}). Check the address, and that "
            "it is running."
        ) from error
    with client:
        _check_workers(client, address)
        try:
            yield _ClusterExecutor(client)
        except (KilledWorker, OSError) as error:
            raise ClusterError(
                f"The cluster at {address} could not finish the run ({error})."
            ) from error


class _ClusterExecutor(Executor):
    def __init__(self, client: Any) -> None:
        self._executor = client.get_executor(pure=False)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the size of a large model
            future: Future[Any] = self._executor.submit(_checked, _versions(), fn, *args, **kwargs)
        return future


@cache
def _versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in _PACKAGES}


def _checked(
    expected: dict[str, str], function: Callable[..., Any], *args: Any, **kwargs: Any
) -> Any:
    """For a worker that joined after the run began."""
    for name, version in _versions().items():
        if version != expected[name]:
            raise _mismatch("that joined during the run", name, version, expected[name])
    return function(*args, **kwargs)


def _check_workers(client: Any, address: str) -> None:
    """With the standard library alone, so that a worker without our package can answer."""
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise ClusterError(
            f"The scheduler at {address} has no workers. Start one with: dask worker {address}"
        ) from None
    for name, ours in _versions().items():
        for worker, theirs in client.run(metadata.version, name, on_error="return").items():
            if theirs != ours:
                raise _mismatch(worker, name, theirs if isinstance(theirs, str) else None, ours)


def _mismatch(worker: str, name: str, theirs: str | None, ours: str) -> ClusterError:
    has = f"has {name} {theirs}" if theirs else f"does not have {name}"
    return ClusterError(
        f"The worker {worker} {has}, and this machine has {ours}. Their results could differ, "
        "so install the same version on every worker."
    )
