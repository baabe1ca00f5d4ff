"""The company model's workloads, and what they are compared with."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.timing import seconds
from dfa_engine.examples.catalogue import find_example
from dfa_engine.examples.company_book import render_example


def drawing_normals(count: int) -> float:
    """In pieces that stay in the cache, which is numpy at its quickest."""
    generator, piece = np.random.default_rng(1), np.empty(16_000)
    return seconds(
        lambda: [generator.standard_normal(out=piece) for _ in range(count // len(piece))]
    )


def claim_by_claim_path() -> float:
    """The monthly fund's claims alone, for one path of 60 months."""
    generator, paths = np.random.default_rng(1), 20

    def work() -> None:
        for count in generator.negative_binomial(1811.62, 0.041667, 60 * paths):
            generator.lognormal(5.8799, 0.472381, count).sum()

    return seconds(work, 2) / paths


def scaled_template(
    folder: Path, lines: int = 1, horizon: float = 5, policies: float = 100_000
) -> Path:
    """The template with copies of its line, never stopped at ruin."""
    example = find_example(None)
    company, (line,) = example.company, example.company.lines
    line = line.model_copy(update={"volume": line.volume.model_copy(update={"policies": policies})})
    changes = {
        "lines": tuple(line.model_copy(update={"name": f"Line {n}"}) for n in range(lines)),
        "basis": company.basis.model_copy(update={"horizon": horizon, "stop_at_ruin": False}),
    }
    path = folder / f"company-{lines}-{horizon}-{policies}.xlsx"
    path.write_bytes(render_example(replace(example, company=company.model_copy(update=changes))))
    return path
