"""The page inside a course page, which another server on loopback serves."""

import sys

import pytest
from playwright.sync_api import expect

from tests.browser.visit import Visit
from tests.server import answers, free_port, running, wait_for

pytestmark = pytest.mark.slow


def test_the_snippet_runs_in_a_page_of_another_origin(visit, browser, tmp_path):
    tab = visit("K=3&lam=pi/3&N=50&present=1")
    tab.page.click("nav >> text=Share")
    tab.page.click("#embedding summary")
    tab.page.uncheck("#embed-panels [value=circle]")
    expect(tab.page.locator("#embed-panels [value=r]")).to_be_disabled()  # one picture has to stay
    for name in "plot1", "V":
        tab.page.check(f"#embed-panels [value={name}]")
    snippet = tab.page.input_value("#snippet")
    assert "?K=3&amp;lam=pi/3&amp;N=50&amp;embed=r,plot1,K,headline,V" in snippet
    (tmp_path / "index.html").write_text(f"<link rel=icon href=data:,><div style='width: 800px'>{snippet}</div>")

    port = free_port()
    with running([sys.executable, "-m", "http.server", port, "--bind", "127.0.0.1"], cwd=tmp_path):
        wait_for(lambda: answers(f"http://127.0.0.1:{port}"))
        course = Visit(browser, f"http://127.0.0.1:{port}", wait=False, frugal=True)
        frame = course.page.frame_locator("iframe")
        expect(frame.locator("#state")).to_contain_text("Partly synchronized")
        for part in "#r-canvas", "#plot1", "#K", "[data-testid=V-measured]", "#full-page":
            expect(frame.locator(part)).to_be_in_viewport(ratio=0.99)
        for part in "header", "#circle-canvas", "#lam", "[role=tablist]":
            expect(frame.locator(part)).to_be_hidden()
        frame.locator("#K").fill("0.5")
        expect(frame.locator("#state")).to_contain_text("Incoherent")
        assert frame.locator("#full-page").get_attribute("href").endswith("/app?K=0.5&lam=pi/3&N=50")
        course.context.close()
    assert course.errors == []
