"""Running a workbook."""

from collections.abc import Callable, Sequence

from dfa_engine.api.models import model_in
from dfa_engine.api.results import Results
from dfa_engine.runs.run import run_model
from dfa_engine.runs.runner import RunOptions, cell_names
from dfa_engine.workbook.source import PathOrSource, source_at


def run(
    path: PathOrSource,
    *,
    iterations: int | None = None,
    seed: int | None = None,
    scenario: str | None = None,
    sampling: str | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
    cells: str | Sequence[str] = (),
) -> Results:
    """Simulate a company model or a cell model, or repeat the run in a company's results.

    ``iterations``, ``seed`` and ``sampling`` ("random", "lhs" or "sobol") replace the workbook's
    settings. ``scenario`` runs that one alone. ``threads`` changes the speed and never the
    results, and so does ``scheduler``, the address of a Dask cluster to run on.
    ``progress`` is called with the share of the work that is done, from 0 to 1.
    ``cells`` are further outputs of a cell model, each such as "Sheet!A1", a range or a name.

    Raises ``InputError``, with every problem in the workbook, if it cannot be run.
    """
    options = RunOptions(
        iterations, seed, scenario, sampling, threads, progress, cell_names(cells), scheduler
    )
    source = source_at(path)
    model = model_in(source).read(source, options)
    names = options.chosen(model.scenarios)
    with options.runner(model.settings) as runner:
        return Results(run_model(model, names, runner), source)
