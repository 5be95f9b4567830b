"""matplotlib brings the font STIXGeneral, which has a Japanese letter that its usual font lacks."""

import io

import pandas as pd
import pytest
from matplotlib import font_manager

from lineqa.reports.fonts import drawable
from workflow.toolkit.studies.figures import measure_figure

IN_STIX, IN_NO_FONT = "の", "\U000e0fff"


def test_a_studys_figure_falls_back_on_another_font_or_on_the_number(capsys):
    table = pd.DataFrame([{"case": 1, "method": "exact", "down_1": 0.1, "down_2": 0.2}])
    study = {
        "parameters": [],
        "vary": [],
        "output_unit": "parts",
        "per_hour": False,
        "machine_names": [IN_STIX, IN_NO_FONT],
    }
    figure = measure_figure(table, "down", study)
    figure.savefig(io.BytesIO())  # a missing letter gives a warning, which fails the test
    assert [axes.get_title() for axes in figure.axes] == [f"exact\nmachine 1: {IN_STIX}", "exact\nmachine 2"]
    assert "No installed font" in capsys.readouterr().err


@pytest.mark.parametrize("installed", [True, False])
def test_a_font_is_found_that_was_installed_after_matplotlib_made_its_list(monkeypatch, installed):
    stix = font_manager.findfont("STIXGeneral")
    usual = [font for font in font_manager.fontManager.ttflist if font.name == "DejaVu Sans"]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", usual)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [__file__, *[stix] * installed])
    assert drawable(["saw", IN_STIX]) == ([True, installed], ["DejaVu Sans", *["STIXGeneral"] * installed])
