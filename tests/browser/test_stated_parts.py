"""A visitor overrules what was found in a table, by clicks."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import serious_violations
from tests.browser.visit import PHONE
from tests.files.signal_files import frame
from tests.server import LAPTOP

pytestmark = [pytest.mark.browser, pytest.mark.slow]


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_the_header_the_rows_and_the_columns_are_chosen_by_clicks(visit, viewport):
    tab = visit("N=50", viewport=viewport)
    page = tab.page
    said = page.locator("#upload-report")
    assert "Read 5 channels" in tab.upload("cells.csv", frame(5).to_csv().encode())
    page.click("#preview td:text-is('cell 2')")
    expect(said).to_contain_text("Read 4 channels")
    expect(page.locator("#columns")).to_have_value("2,4:6")
    page.click("#preview th:text-is('2')")
    expect(said).to_contain_text("95 samples from 0.5")
    page.click("#preview td:text-is('cell 2')")
    expect(said).to_contain_text("Read 5 channels")
    assert serious_violations(tab) == []

    page.click("[data-subject=network]")
    tab.upload("edges.csv", b"owner,pet,years\nAnn,Bo,x\nBo,Cy,y\nCy,Di,z\n")
    expect(page.locator("#rows")).to_have_value("")
    page.select_option("#header", "0")
    expect(said).to_contain_text("6 nodes")
    page.select_option("#header", "1")
    page.click("#preview td:text-is('years')")
    expect(said).to_contain_text("Choose the columns")
    page.click("#preview td:text-is('owner')")
    expect(said).to_contain_text("6 nodes, 3 edges")

    page.click("[data-subject=frequencies]")
    assert "Click a line’s number" in tab.upload("w.csv", b"cell,omega\na,1.5\nb,2.5\nc,3.75\nMean,9.5\n")
    page.click("#preview th:text-is('5')")
    expect(said).to_contain_text("Read 3 angular frequencies")
