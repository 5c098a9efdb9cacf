"""The site that `make docs` builds, without running the gallery's examples."""

import shutil
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import kscore as ks
from tests.browser.visit import PHONE, Visit
from tests.server import ROOT

pytestmark = pytest.mark.slow

LINKS_AND_TARGETS = """() => [
  [...document.querySelectorAll("article a[href], nav a[href], aside a[href]")].map((link) => link.href),
  [...document.querySelectorAll("[id]")].map((element) => element.id),
]"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in "docs", "examples", "assets", "app/static":
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("gallery"))
    for file in *ROOT.glob("*.md"), ROOT / "CITATION.cff":
        shutil.copy(file, source)
    options = "--quiet --fail-on-warning --conf-dir docs/site -D plot_gallery=0 . build"
    subprocess.run([sys.executable, "-m", "sphinx", *options.split()], cwd=source, check=True)
    handler = partial(SimpleHTTPRequestHandler, directory=source / "build")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield source / "build", f"http://localhost:{server.server_port}/"
        server.shutdown()


def test_every_page_fits_a_phone_needs_no_other_host_and_has_sound_links(browser, site):
    folder, address = site
    tab, links, targets = Visit(browser, f"{address}README.html", PHONE, wait=False), set(), {}
    for name in (
        file.relative_to(folder).as_posix() for file in folder.rglob("*.html") if file != folder / "index.html"
    ):
        tab.page.goto(address + name)
        assert tab.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], name
        found, targets[name] = tab.page.evaluate(LINKS_AND_TARGETS)
        links |= {urlsplit(link) for link in found if link.startswith(address)}
    assert len(links) > 200
    assert [link.path for link in links if not (folder / link.path[1:]).exists()] == []
    assert [link.geturl() for link in links if link.fragment and link.fragment not in targets[link.path[1:]]] == []
    assert {f"kscore.{name}" for name in ks.__all__} <= set(targets["docs/site/api.html"])
    tab.close()


def test_the_search_finds_a_term_and_formulas_are_typeset(browser, site):
    tab = Visit(browser, site[1], wait=False)
    tab.page.fill(".sidebar-search", "echo time")
    tab.page.keyboard.press("Enter")
    tab.page.press("#search-results a[href*=glossary]", "Enter")  # a click can miss, since the list still grows
    expect(tab.page.locator("h1")).to_contain_text("Glossary")
    tab.page.goto(f"{site[1]}docs/formulas.html")
    expect(tab.page.locator(".formula mfrac").first).to_be_visible()
    assert "$" not in tab.page.inner_text("article")
    tab.close()
