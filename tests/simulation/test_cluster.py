"""Against a real scheduler and two worker processes, on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

import dfa_engine
from dfa_engine.simulation.blocks import BLOCK_SIZE
from tests.support.books import new_book, set_values
from tests.support.command import dfa

distributed = pytest.importorskip("distributed", reason="the extra 'cluster' is not installed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(*arguments, **environment):
    command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdout=quiet, stderr=quiet, env=os.environ | environment
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def cluster(folder, workers, **environment):
    listing = folder / "scheduler.json"
    with ExitStack() as stack:
        stack.enter_context(dask("scheduler", "--port", 0, "--scheduler-file", listing))
        options = (
            "--scheduler-file",
            listing,
            "--nthreads",
            1,
            "--no-nanny",
            "--local-directory",
            folder,
        )
        processes = [
            stack.enter_context(dask("worker", *options, **environment)) for _ in range(workers)
        ]
        for _ in range(600):
            if listing.exists() and listing.read_text().endswith("}"):
                break
            time.sleep(0.1)
        address = json.loads(listing.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=60)
        yield address, processes


def test_the_same_bits_on_one_thread_two_threads_and_a_cluster_that_loses_a_worker(tmp_path):
    company, cells = (
        new_book(tmp_path, "multi_line"),
        new_book(tmp_path, "product_launch", "cells.xlsx"),
    )
    set_values(company, {"Horizon": 1, "Time step": "Yearly"})
    jobs = {
        "company": lambda **o: dfa_engine.run(
            company, iterations=8 * BLOCK_SIZE, scenario="Base", **o
        ),
        "cells": lambda **o: dfa_engine.run(cells, iterations=5 * BLOCK_SIZE, seed=1, **o),
        "study": lambda **o: dfa_engine.study(company, "sources", iterations=2 * BLOCK_SIZE, **o),
    }
    expected = {name: job(threads=1).to_dict() for name, job in jobs.items()}
    assert {name: job(threads=2).to_dict() for name, job in jobs.items()} == expected
    with cluster(tmp_path, 2) as (address, workers):
        assert {name: job(scheduler=address).to_dict() for name, job in jobs.items()} == expected
        interrupted = jobs["company"](scheduler=address, progress=lambda _: workers[0].kill())
        assert workers[0].wait(10) != 0
        assert interrupted.to_dict() == expected["company"]


def test_a_worker_on_another_version_is_named(tmp_path):
    older = tmp_path / "site" / "dfa_engine-0.0.1.dist-info"
    older.mkdir(parents=True)
    (older / "METADATA").write_text("Metadata-Version: 2.1\nName: dfa-engine\nVersion: 0.0.1\n")
    with cluster(tmp_path, 1, PYTHONPATH=str(older.parent)) as (address, _):
        ran = dfa("run", new_book(tmp_path), "--scheduler", address)
    assert ran.returncode == 2
    assert "has dfa-engine 0.0.1, and this machine has" in ran.stderr


def test_an_unreachable_scheduler_is_named(tmp_path):
    with socket.socket() as ours:  # bound, so that nobody else has the port, but not listening
        ours.bind(("127.0.0.1", 0))
        ran = dfa(
            "run", new_book(tmp_path), "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        )
    assert (ran.returncode, ran.stderr.count("\n")) == (2, 1)
    assert ran.stderr.startswith("No Dask scheduler answers at tcp://127.0.0.1:")
