"""Running the studies that a workbook sets up."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from dfa_engine.company.pages.book import company_report, subtitle
from dfa_engine.company.pages.data import run_data
from dfa_engine.company.pages.narrative import heavy_tail_caution, tail_caution
from dfa_engine.company.results.figures import SCR_LEVEL
from dfa_engine.company.results.scenario import run_plan
from dfa_engine.company.sheets.plan import Plan
from dfa_engine.errors import InputError, Problem
from dfa_engine.jobs.analysis import Analysis
from dfa_engine.jobs.options import RunOptions
from dfa_engine.report.document import Paragraph, Report
from dfa_engine.report.writeup import Writeup
from dfa_engine.studies.bench import Bench
from dfa_engine.studies.frontier import frontier_chapter, trace_frontier
from dfa_engine.studies.goal_seek import goal_chapter, seek_goal
from dfa_engine.studies.page import Chapter, Frame
from dfa_engine.studies.precision import precision_chapter, run_until_precise
from dfa_engine.studies.setup import Choice, Questions, Sources, Studies, read_studies
from dfa_engine.studies.sources import find_sources, sources_chapter
from dfa_engine.studies.stresses import run_stresses, stress_chapter
from dfa_engine.text import quoted
from dfa_engine.workbook.grid import Book
from dfa_engine.workbook.source import FileBook

STUDIES = ("sources", "stress", "frontier", "goal", "precise")


def study(
    path: str | os.PathLike[str],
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
    options = RunOptions(
        iterations, seed, scenario, sampling, threads, progress, scheduler=scheduler
    )
    return Analysis(study_book(FileBook(Path(path)), name, options), Path(path))


def study_book(book: Book, name: str, options: RunOptions) -> Writeup:
    if name not in STUDIES:
        raise InputError(f'There is no study called "{name}". Choose {quoted(STUDIES)}.')
    plan, sheets = options.plan(book), read_studies(book)
    scenario, company = next(iter(plan.scenarios.items()))
    with options.executor() as executor:
        bench = Bench(
            scenario, company, plan.settings.seeded(), sheets.places, executor, options.report
        )
        frame = Frame(bench, len(plan.scenarios) > 1 or options.scenario is not None)
        chapter, level = _conduct(name, sheets.studies, bench, frame)
        settings = bench.settings
        data = {
            "iterations": settings.iterations,
            "seed": settings.seed,
            "scenario": scenario,
            name: chapter.data,
        }
        cautions = [
            *tail_caution(settings.iterations, level),
            *heavy_tail_caution([company]),
            *chapter.cautions,
        ]
        warnings = [Paragraph(text, is_warning=True) for text in cautions]
        pages = [replace(chapter.page, blocks=[*warnings, *chapter.page.blocks])]
        if name == "precise":  # the whole run, at the size that was found
            run = run_plan(
                Plan(settings, {scenario: company}, plan.notes), executor, options.report
            )
            pages += company_report(run).pages
            data |= run_data(run)
    report = Report(subtitle(settings), pages, frame.money.decimals)
    return Writeup(
        report, chapter.findings, data, [*plan.notes, *sheets.notes, *map(Problem, cautions)]
    )


def _conduct(name: str, studies: Studies, bench: Bench, frame: Frame) -> tuple[Chapter, float]:
    """The study's chapter, and the furthest into the tail that its figures reach."""
    questions, first_level = studies.questions or Questions(), bench.settings.levels[0]

    def reach(choice: Choice) -> float:
        return (
            SCR_LEVEL
            if choice in (Choice.SCR, Choice.SOLVENCY_RATIO)
            else frame.figure(choice).level or 0
        )

    if name == "sources":
        setup = questions.sources or Sources(level=SCR_LEVEL)
        return sources_chapter(frame, find_sources(bench, setup)), setup.level
    if name == "stress":
        return stress_chapter(
            frame, run_stresses(bench, studies.stresses), studies.stresses
        ), first_level
    if name == "frontier" and (frontier := questions.frontier) and studies.grid:
        chapter = frontier_chapter(frame, trace_frontier(bench, frontier, studies.grid))
        return chapter, max(reach(frontier.risk), reach(frontier.reward))
    if name == "goal" and (goal := questions.goal):
        is_chance = frame.figure(goal.figure).kind.is_probability
        return goal_chapter(frame, seek_goal(bench, goal)), 1 - goal.target if is_chance else reach(
            goal.figure
        )
    if name == "precise" and (precision := questions.precision):
        return precision_chapter(frame, run_until_precise(bench, precision)), reach(
            precision.figure
        )
    needs = {
        "frontier": '"Efficient frontier" on the Studies sheet, and the Frontier grid sheet',
        "goal": '"Goal seek" on the Studies sheet',
        "precise": '"Run until precise" on the Studies sheet',
    }
    raise InputError(f"This study is not set up. Fill in {needs[name]}, as the template has them.")
