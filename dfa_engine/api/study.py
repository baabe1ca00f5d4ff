"""Running the studies that a workbook sets up."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from dfa_engine.api.models import model_in
from dfa_engine.company.results.uncertainty import uncertainty_data, uncertainty_finding
from dfa_engine.errors import InputError, Problem
from dfa_engine.report.document import Page, Paragraph, Report, Writeup
from dfa_engine.runs.analysis import Analysis
from dfa_engine.runs.run import run_model
from dfa_engine.runs.runner import Runner, RunOptions
from dfa_engine.runs.wording import page_title, subtitle, tail_caution
from dfa_engine.studies import PRECISE, STUDIES
from dfa_engine.studies.sheets import read_studies
from dfa_engine.studies.study import Study, StudyFindings
from dfa_engine.text import by_door, quoted
from dfa_engine.workbook.layout import how_to_start
from dfa_engine.workbook.source import PathOrSource, source_at


def study(
    path: PathOrSource,
    name: str,
    *,
    iterations: int | None = None,
    seed: int | None = None,
    scenario: str | None = None,
    sampling: str | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Analysis:
    """Run one study: "sources", "stress", "frontier", "goal" or "precise".

    It studies the first scenario unless ``scenario`` names another. The options are as for ``run``.
    """
    options = RunOptions(iterations, seed, scenario, sampling, threads, progress, (), scheduler)
    if name not in STUDIES:
        raise InputError(f'There is no study called "{name}". Choose {quoted(STUDIES)}.')
    source = source_at(path)
    kind = model_in(source)
    if not kind.has_study_sheets:
        raise InputError(
            "The studies are for a company model, and this workbook holds none. "
            f"Start {how_to_start()}"
        )
    model = kind.read(source, options)
    chosen = options.chosen(model.scenarios)[0]
    sheets = read_studies(source.book, kind.random_cells(source))
    with options.runner(model.settings) as runner, model.measuring():
        asked = Study(chosen, model.scenarios[chosen], runner, sheets.studies.setups, sheets.places)
        found: StudyFindings = import_module(f"dfa_engine.studies.{name}").conduct(asked)
        settings = runner.settings
        afresh = Runner(runner.settings, runner.executor, runner.progress)
        run = run_model(model, [chosen], afresh) if found.wants_whole_run else None

    draws = asked.draws
    findings = [*found.findings, *([uncertainty_finding(draws)] if draws else [])]
    cautions = [
        *tail_caution(settings.iterations, found.level),
        *asked.scenario.cautions(),
        *found.cautions,
        *dict.fromkeys(asked.input_cautions),
        *asked.draw_cautions(found.level),
    ]
    title = found.title + f" ({chosen})" * (len(model.scenarios) > 1 or scenario is not None)
    words = [
        *(Paragraph(text, is_warning=True) for text in cautions),
        *map(Paragraph, findings),
    ]
    pages = [Page(found.sheet, page_title(settings, title), [*words, *found.blocks])]
    data = {
        "iterations": settings.iterations,
        "seed": settings.seed,
        "scenario": chosen,
        name: found.data,
        **(uncertainty_data(draws) if draws else {}),
    }
    if run:  # an open workbook may hold the simulation's sheets of the same names
        start = by_door(command_line="", ribbon=PRECISE)
        pages += [replace(page, name=start + page.name) for page in run.report.pages]
        data |= run.data
    report = Report(subtitle(settings), pages, asked.money.decimals)
    notes = [*model.notes, *sheets.notes, *map(Problem, cautions)]
    return Analysis(Writeup(report, findings, data, notes), source)
