"""A seed keeps its meaning: no random stream changes unless that is intended."""

import json

import pytest

from tools.baseline import MODELS, PINNED, SAMPLINGS, key_figures


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("name", MODELS)
def test_an_example_gives_its_pinned_figures(name, sampling):
    pinned = json.loads(PINNED.read_text("utf-8"))[f"{name} {sampling}"]
    found = key_figures(name, sampling)
    assert list(found) == list(pinned)
    for scenario, figures in pinned.items():
        assert found[scenario] == pytest.approx(figures, rel=1e-8, abs=1e-9), scenario
