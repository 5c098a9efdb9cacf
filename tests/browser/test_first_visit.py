"""The one browser test of `make test`: the real page, from its start to a measured V."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.checks import check_the_picture


def test_the_page_moves_measures_and_follows_a_slider(visit):
    tab = visit("N=50&speed=8")
    expect(tab.region("state")).to_contain_text("44 oscillators turn as one cluster; 6 drift")  # the paper's count
    check_the_picture(tab)
    assert tab.number("V-bare") == 0.0406
    tab.slide("K", 0)
    assert tab.precise(0.05) == pytest.approx(1 - np.pi / 4, rel=0.1)  # twice the interval
    assert tab.lines()[1][0] == pytest.approx(1, rel=1e-6)  # the paper's R(0)
