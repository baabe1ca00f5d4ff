"""Building and simulating companies without a workbook."""

from concurrent.futures import Executor, Future, ThreadPoolExecutor

import numpy as np

from dfa_engine.assumptions.entries import Entry
from dfa_engine.assumptions.schema import Key, flatten, groups
from dfa_engine.company.company import Company
from dfa_engine.company.economy.generator import EconomicScenarios
from dfa_engine.company.economy.shocks import MarketShocks
from dfa_engine.company.insurer import Insurer
from dfa_engine.company.model import CompanyModel, CompanyScenario
from dfa_engine.company.plan import assemble_company
from dfa_engine.company.projection import Projection
from dfa_engine.company.sheets.reading import Plan
from dfa_engine.examples.catalogue import find_example
from dfa_engine.runs.run import run_model
from dfa_engine.runs.runner import Runner
from dfa_engine.simulation.blocks import simulate
from dfa_engine.simulation.settings import Settings
from dfa_engine.simulation.streams import Sampling, Streams
from dfa_engine.studies.study import Study

# A statistical test allows this many standard errors: about one false alarm in 16,000.
SIGMAS = 4


def company(example, changes=None):
    """An example's company with changes by label, or by (label, column). None removes a value."""
    values = flatten(find_example(example).company, in_use=False)
    for target, value in (changes or {}).items():
        if isinstance(target, tuple):
            values[Key(*target)] = value
            continue
        sheet = next(sheet for sheet in groups(Company) if target in sheet.labels)
        items = {key.item for key in values if key.label in sheet.labels} if sheet.item else {""}
        values |= {Key(target, item): value for item in items}
    return assemble_company({k: Entry(v) for k, v in values.items() if v is not None})


def settings(iterations, seed=1, sampling=Sampling.RANDOM):
    return Settings(iterations=iterations, seed=seed, sampling=sampling, levels=(0.995, 0.95))


def outcome(model, iterations, threads=1, **options):
    with ThreadPoolExecutor(threads) as executor:
        return simulate(Projection(model), settings(iterations, **options), executor, lambda _: 0)


def periods(model, size=100_000, seed=1):
    insurer = Insurer(model, streams(size, seed))
    return [insurer.advance(step) for step in model.basis.timeline.steps]


def runner(iterations, **options):
    return Runner(settings(iterations, **options), InThisThread(), lambda _: 0)


def run(scenarios, iterations, **options):
    model = CompanyModel(Plan(settings(iterations, **options), scenarios))
    return run_model(model, list(scenarios), runner(iterations, **options))


def markets(model, size=100_000):
    """The economy alone, in each step."""
    source = streams(size)
    dependence = model.dependence.markets if model.dependence else None
    shocks = MarketShocks(dependence, model.market_risks, source)
    economy = EconomicScenarios(model.economy, model.at_step_end, source, shocks, model.credit)
    steps = model.basis.timeline.steps
    return economy.opening, [economy.advance(step, source.normal("claims")) for step in steps]


def streams(size=200_000, seed=1, sampling=Sampling.RANDOM):
    return Streams(seed, 0, size, sampling)


def assert_mean(values, expected):
    error = np.std(values) / np.sqrt(np.size(values))
    assert abs(np.mean(values) - expected) <= SIGMAS * error + 1e-12 * abs(expected), (
        f"mean {np.mean(values)}, expected {expected}, standard error {error}"
    )


def assert_moments(values, mean, variance):
    assert_mean(values, mean)
    assert_mean((values - mean) ** 2, variance)


def assert_estimate(estimate, expected):
    assert abs(estimate.value - expected) <= SIGMAS * estimate.se + 1e-9 * abs(expected), (
        f"{estimate}, expected {expected}"
    )


class InThisThread(Executor):
    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future


def study_of(model, iterations, **options):
    return Study("Base", CompanyScenario(model), runner(iterations, **options))
