"""A visitor brings a network, and then its frequencies."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import serious_violations
from tests.browser.visit import PHONE
from tests.files.test_archives import zipped
from tests.server import LAPTOP

pytestmark = [pytest.mark.browser, pytest.mark.slow]
MARKUP = "<img src=x onerror=window.attacked=1>"


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_a_network_is_previewed_chosen_confirmed_and_private(visit, viewport):
    tab = visit("N=50", viewport=viewport)
    page = tab.page
    page.select_option("#network", "own")
    expect(page.locator("[data-subject=network]")).to_have_attribute("aria-pressed", "true")

    assert "could be an edge list or a matrix" in tab.upload("three.txt", b"0 1 2\n1 2 3\n2 0 4")
    expect(page.locator("#use-values")).to_be_hidden()
    page.click("[data-kind=matrix]")
    assert "Read a matrix" in tab.report()
    expect(page.locator("#preview .marked")).to_have_count(9)

    rows = [f"{MARKUP},007", f"007,{MARKUP}", "007,NA", "NA,d", "d,007"]
    assert "Choose the direction" in tab.upload("cells.csv", "\n".join(["from,to", *rows]).encode())
    page.click("[data-direction=directed]")
    assert "4 nodes, 5 edges, directed, unweighted, 1 component" in tab.report()
    assert page.evaluate("(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)(window['data-dialog'])") == 0
    assert serious_violations(tab) == []
    assert "network" not in tab.link
    tab.click("#use-values")
    expect(page.locator("#network")).to_have_value("own")
    tab.moving()
    assert (tab.link["network"], tab.link["N"]) == ("own", "4")

    page.click("text=Your data")
    page.click("[data-subject=frequencies]")
    frequencies = f"cell,omega\nd,0.4\nNA,-0.3\n007,1.2\n{MARKUP}x,0.1"
    assert f"no frequency: '{MARKUP}'" in tab.upload("omega.csv", frequencies.encode())
    assert "matched to the nodes by name" in tab.upload("omega.csv", frequencies.replace(">x", ">").encode())
    tab.click("#use-values")
    expect(tab.region("density")).to_contain_text("matched to the nodes by name")
    assert (page.locator("#data-dialog img").count(), page.evaluate("window.attacked")) == (0, None)

    stranger = visit("network=own")
    expect(stranger.region("notice")).to_contain_text("links do not carry it")
    assert "network" not in stranger.link


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_a_file_in_an_archive_with_repeated_edges(visit, viewport):
    tab = visit("N=50", viewport=viewport)
    page = tab.page
    page.select_option("#network", "own")
    archive = zipped({f"{MARKUP}.txt": "Notes", "worm/synapses.csv": "pre,post,weight\na,b,4\na,b,1\nb,c,2\nc,a,3\n"})
    assert "holds several files" in tab.upload("worm.zip", archive)
    page.click("#members >> text=synapses.csv")
    assert "Add them up" in tab.report()
    page.click("[data-parallel=sum]")
    assert "3 nodes, 3 edges, undirected, weights from 2 to 5" in tab.report()
    assert page.evaluate("(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)(window['data-dialog'])") == 0
    assert (serious_violations(tab), page.locator("#data-dialog img").count()) == ([], 0)
    tab.upload("plain.csv", b"a,b\nb,c\n")
    expect(page.locator("#members button, #parallels button")).to_have_count(0)
