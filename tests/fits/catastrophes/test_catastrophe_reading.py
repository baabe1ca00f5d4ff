"""The layouts of catastrophe tables, and what is refused."""

import numpy as np
import pytest

from dfa_engine import InputError
from dfa_engine.workbook.tables.event_columns import Answers
from dfa_engine.workbook.tables.events import read_catastrophes
from dfa_engine.workbook.tables.table import read_table
from tests.support.event_tables import CURVE, YEARS, written


@pytest.fixture
def read(tmp_path):
    def reading(text, years=None, columns=(), rows=()):
        lines = [line.split(",") for line in text.split("|")] if isinstance(text, str) else text
        advice = ("Give years.", "Name {role}={heading}.", "Choose {heading}={value}.")
        answers = Answers(years, columns, rows, *advice)
        return read_catastrophes(read_table(written(tmp_path, lines)), answers)

    return reading


PERSPECTIVES = "EVENTID,PERSPCODE,RATE,PERSPVALUE|1,GU,0.1,90|1,GR,0.1,70|2,GU,0.2,9|2,GR,0.2,5"
TWO_LOSSES = "YearID,EventID,GroundUpLoss,GrossLoss|1,1,90,70|3,2,20,10"
REGIONS = "Event,Region,Rate,Loss|1,North,0.1,30|1,South,0.1,50"
SAMPLES = "Period,PeriodWeight,EventId,SampleId,Loss|1,0.25,1,-1,99|1,0.25,1,2,40|3,0.25,2,1,24"


@pytest.mark.parametrize(
    ("text", "answers", "aal", "frequency"),
    [
        (PERSPECTIVES, {"rows": ["perspcode=gr"]}, 8, 0.3),
        (TWO_LOSSES, {"years": 10, "columns": ["loss=GrossLoss"]}, 8, 0.2),
        (REGIONS, {"columns": ["Portfolio=Region"]}, 8, 0.1),
        (REGIONS, {"columns": ["Model=Region"]}, 8, 0.2),
        (SAMPLES, {}, 8, 0.25),
        (SAMPLES, {"years": 4}, 8, 0.25),
        (SAMPLES, {"years": 8}, 8, 0.25),
        (SAMPLES, {"rows": ["SampleId=2"]}, 10, 0.25),
        (
            "EventId,SummaryId,SampleId,Loss|1,1,-1,9|1,1,1,60|1,2,1,20|2,1,2,80",
            {"years": 10},
            8,
            0.1,
        ),
        ("Year,Event,CatalogTypeCode,Loss|1,1,STC,80|1,2,HIST,9|2,3,RDS,9", {"years": 10}, 8, 0.1),
        ("Year,Event,ModelCode,Loss|1,1,27,50|1,1,11,30", {"years": 10}, 8, 0.2),
        ("Year,Event,SummaryId,Loss|1,1,1,50|1,1,2,30", {"years": 10}, 8, 0.1),
        ("Year,Event,Loss|1,1,50|1,1,30", {"years": 10}, 8, 0.2),
        ("Year,Loss|2011,50|2020,30", {"years": 10}, 8, 0.2),
        ("Event name,Annual rate (%),Mean loss (EUR m)|Ada,10,30|Bo,10,50", {}, 8, 0.2),
        ("a,b|0.1,30|0.1,50", {"columns": ["Rate=a", "Loss=b"]}, 8, 0.2),
    ],
)
def test_layouts(read, text, answers, aal, frequency):
    table = read(text, **answers).table
    assert (table.average_loss, table.frequency) == pytest.approx((aal, frequency))


def test_portfolios_add_independent_deviations_in_squares(read):
    headings = "EventId,SummaryId,Rate,Mean,STDDEVI,STDDEVC,EXPVALUE"
    table = read(f"{headings}|1,1,0.1,10,3,1,100|1,2,0.1,20,4,2,300").table
    assert (*table.mean, *table.sd, *table.exposure) == (30, 8, 400)


@pytest.mark.parametrize(
    ("text", "is_total"),
    [
        ("Return period,Loss|100,50|10,20", False),
        ("Return period (years),Gross OEP,Gross AEP|1 in 10,20,25|1-in-100,50,60", False),
        ("Exceedance probability,Loss|10%,20|1%,50|100%,0", False),
        ("EP (%),Loss|10,20|1,50", False),
        ("OEP,Loss|0.1,20|0.01,50", False),
        ("RP,EPType,Loss|10,OEP,20|100,OEP,50|10,TCE,30|100,TCE,70", False),
        ("Return period,AEP|10 years,20|100 years,50|AAL,4", True),
        ("AEP,Loss|0.1,20|0.01,50", True),
        ("Return period,AEP,Loss|10,0.1,20|100,0.01,50", True),
        ("Type,Return period,Loss|AEP,10,20|AEP,100,50", True),
        ("Return period,Aggregate loss|10,20|100,50", True),
    ],
)
def test_curves(read, text, is_total):
    curve = read(text).table
    assert np.r_[curve.return_period, curve.loss] == pytest.approx([10, 100, 20, 50])
    assert curve.is_total is is_total


@pytest.mark.parametrize(
    ("text", "answers", "message"),
    [
        (PERSPECTIVES, {}, r"B3: .*Choose PERSPCODE=GR"),
        (PERSPECTIVES, {"rows": ["PERSPCODE=RL"]}, 'No row has "RL"'),
        (TWO_LOSSES, {"years": 10}, "Name Loss=GrossLoss"),
        (TWO_LOSSES, {"columns": ["Cost=GrossLoss"]}, '"Cost" must be one of'),
        (TWO_LOSSES, {"columns": ["GrossLoss"]}, 'then "="'),
        (REGIONS, {}, "A3: Event 1 is also in row 2.*Portfolio=Region"),
        (REGIONS.replace("Rate", "Year").replace("0.1", "1"), {"years": 5}, "Portfolio=Region"),
        (YEARS, {}, "lists 3 years.*Give years"),
        (YEARS, {"years": 5}, "run from 2 to 9"),
        (SAMPLES, {"years": 5}, "B3: .*said to have 5 years"),
        (SAMPLES.replace("0.25", "0.000033"), {}, "Give years"),
        (SAMPLES.replace("0.25", "1"), {}, "adds up to 2"),
        ("EventId,EventRate,MeanLoss|1,nan,5|2,nan,6", {}, "no rates.*Give years"),
        ("EventId,EventRate,MeanLoss|1,0.1,5|2,nan,6|3,0.1,6", {}, "B3: "),
        ("Event,Rate,Loss|1,0.1,5|2,0.1,|3,0.1,-6", {}, "C3: .*\n.*C4: "),
        ("Event,Rate,Loss|1,0,5|2,0.1,0", {}, "No event"),
        ("Event,Rate,Loss|1,400,5|2,200,6", {}, "600 events a year"),
        ("Event,Rate,Loss,SD,Exposure|1,0.1,5,1,4|2,0.1,6,1,9", {}, "E2: "),
        ("Event,SummaryId,Rate,Loss|1,1,0.1,5|1,2,0.2,6", {}, "C3: .*the same"),
        ("Event,Year,Rate,Loss|1,1990,0.1,5|2,1999,0.2,6", {}, "Name Year=none"),
        ("Event,Return period,Loss|1,10,5|2,20,6", {}, "each event, or to a curve"),
        ("Event,Rate,Cost|1,0.1,5|2,0.1,6", {}, 'No column is known as "Loss"'),
        ("Year,Month,Loss|1,13,5|2,1,6", {"years": 2}, "B2: "),
        ([*CURVE, [1000, 1400]], {}, "B7: .*at least the loss"),
        ([*CURVE, [500, 1600]], {}, "B7: .*the only loss"),
        ("Probability,Loss|10,20|1,50", {}, "A2: .*at most 100%"),
        ("SummaryId,ReturnPeriod,Loss|1,10,20|1,20,30|2,10,5|2,20,6", {}, "cannot be added"),
    ],
)
def test_what_is_in_doubt_is_refused(read, text, answers, message):
    with pytest.raises(InputError, match=message):
        read(text, **answers)


def test_a_column_that_is_not_used_is_named(read):
    found = read("Event,Rate,Loss,Sigma,Hour|1,0.1,5,2,0|2,0.1,6,3,0")
    assert [note.message for note in found.notes] == ['No use is made of "Sigma".']


def test_dates_become_parts_of_the_year(read):
    by_month = read("Year,Month,Day,Loss|1,3,31,5|1,4,1,6", years=2).table
    by_date = read("Year,Date,Loss|1,2026-03-31,5|1,2026-04-01,6", years=2).table
    assert (by_month.time * 4).astype(int).tolist() == [0, 1]
    assert by_date.time == pytest.approx(by_month.time)
