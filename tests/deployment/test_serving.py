import os
import random
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.visit import FEWER_FRAMES, PATIENCE, Visit
from tests.manual import blocks
from tests.server import DIRECT, PATIENCE_SECONDS, ROOT, answers, free_port, running, serving, wait_for

pytestmark = pytest.mark.slow

visit = partial(Visit, frugal=True)
SERVE = [sys.executable, "-m", "kscore", "serve"]


@contextmanager
def nginx(folder, port, upstream, replicas=False):
    """With the `location` block that docs/deploy.md gives, and with `replicas` through its `upstream` block."""
    block, group = (re.sub("500[67]", str(upstream), text) for text in blocks("docs/deploy.md", "nginx"))
    if replicas:
        block = block.replace(f"127.0.0.1:{upstream}", "kscore")
    paths = "".join(f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {paths}"
        f"{group} server {{ listen 127.0.0.1:{port}; {block} }} }}"
    )
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not program and not os.environ.get("CI"):
        pytest.skip("nginx is not installed")
    with running([program, "-e", "stderr", "-c", folder / "nginx.conf"]) as proxy:
        wait_for(lambda: proxy.poll() is not None or answers(f"http://localhost:{port}/kuramoto/liveness"))
        assert proxy.poll() is None, proxy.log()
        yield


def test_a_page_that_loads_slowly_asks_no_outside_host(browser):
    outside = []

    def slowly(route):
        if urlsplit(route.request.url).hostname != "localhost":
            outside.append(route.request.url)
            return route.abort()
        time.sleep(2 * ("bokeh.min" in route.request.url))  # by when the server has dropped the first session
        return route.continue_()

    with serving("--unused-session-lifetime=300", "--check-unused-sessions=100", "--prefix=/k", prefix="/k") as server:
        page = browser.new_page()
        page.set_default_timeout(PATIENCE)
        page.add_init_script(FEWER_FRAMES)
        page.route("**/*", slowly)
        page.goto(server.url)
        page.wait_for_selector("#refine")
        page.close()
    assert outside == []


def test_behind_nginx_with_a_login_and_through_dropped_connections(browser, tmp_path):
    """Under plain `panel serve`, with its time limits cut short so that the outages outlast them."""
    port, hasty = (
        free_port(),
        ["--session-token-expiration=5", "--unused-session-lifetime=2000", "--check-unused-sessions=500"],
    )
    login = [
        {"name": f"login{i}", "value": random.Random(i).randbytes(1750).hex(), "url": f"http://localhost:{port}"}
        for i in (0, 1)
    ]
    with serving(
        *hasty, "--prefix=/kuramoto", f"--allow-websocket-origin=localhost:{port}", prefix="/kuramoto"
    ) as server:
        with nginx(tmp_path, port, server.port):
            tab = visit(browser, f"http://localhost:{port}/kuramoto/app", cookies=login)
            tab.click("#tab-gaussianity")
            tab.measured()
            tab.click("#tab-covariance")
            tab.slide("K", 3)
            V = tab.measured()
            assert tab.errors == []
            tab.page.evaluate("window.sameVisit = true")
        for K, paper, outage in (6, 0.0170405, 16), (4, 0.0812556, 0):
            expect(tab.page.locator("#connection")).to_be_visible()
            tab.page.wait_for_timeout(1000 * outage)
            with nginx(tmp_path, port, server.port, replicas=True):
                expect(tab.page.locator("#connection")).to_be_hidden()
                tab.moving()
                assert tab.page.evaluate("window.sameVisit")
                assert tab.number("V-measured") == V
                tab.slide("K", K)
                V = tab.measured()
                assert tab.lines()[1][0] == pytest.approx(paper, rel=1e-4)
        tab.context.close()


def test_a_page_outlives_a_restart_of_the_server(browser):
    with serving(command=SERVE) as server:
        tab = visit(browser, server.url)
        tab.slide("K", 3)
        server.terminate()
        assert server.wait(PATIENCE_SECONDS) == 0
    with serving(command=SERVE, port=server.port):
        expect(tab.page.locator("#connection")).to_be_visible()
        expect(tab.page.locator("#connection")).to_be_hidden()
        assert tab.measured() == pytest.approx(0.06891, rel=0.04)
        expect(tab.page.locator("[data-plot=plot1] canvas").first).to_be_visible()
        assert tab.lines()[1][0] == pytest.approx(0.188654, rel=1e-4)
    tab.context.close()


def test_in_development_and_with_a_trailing_slash(browser):
    with serving("--dev") as server:
        tab = visit(browser, f"{server.url}/?K=3")
        assert tab.number("V-bare") == 0.0943
        tab.close()


@pytest.mark.parametrize("prefix", ["", "/course/kuramoto"])
def test_the_root_leads_to_the_page_and_keeps_the_query(prefix):
    with serving(f"--prefix={prefix}", prefix=prefix) as server:
        for ending, query in product(["", "/"], ["", "?join=AB12", "?lam=pi/4&x=%26%0D%0A%C3%A9&x=//y?"]):
            with DIRECT.open(server.url.removesuffix("/app") + ending + query, timeout=PATIENCE_SECONDS) as page:
                assert page.url == server.url + query


def test_the_server_runs_no_file_of_the_current_folder(tmp_path):
    (tmp_path / "random.py").write_text("open('ran', 'w').close()")
    with serving(command=[Path(sys.executable).with_name("kscore"), "serve"], cwd=tmp_path) as server:
        assert answers(server.url)
    assert not (tmp_path / "ran").exists()


def test_visitors_are_separate_and_one_too_many_waits(browser):
    with serving(command=SERVE, prefix="/course", KSCORE_PREFIX="/course", KSCORE_MAX_VISITORS="2") as server:
        first, second = visit(browser, server.url), visit(browser, server.url)
        first.slide("K", 1)
        third = visit(browser, f"{server.url}?K=3", wait=False)
        expect(third.region("notice")).to_contain_text("all 2 places")
        assert (first.number("V-bare"), second.number("V-bare")) == (0.215, 0.0406)
        first.close()
        third.moving()
        assert third.number("V-bare") == 0.0943
        expect(third.region("notice")).to_be_empty()
        second.close()
        third.close()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_serves_the_whole_page(browser, tmp_path, source):
    pip, options = [sys.executable, "-m", "pip", "--quiet"], ["--no-deps", "--no-build-isolation", "--no-index"]
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", *options, "--wheel-dir", tmp_path, ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    subprocess.run([*pip, "install", *options, "--target", site, package], check=True)
    assert (site / "kscore/py.typed").exists()
    assert not (site / "app").exists()
    command = [sys.executable, site / "bin/kscore", "serve"]
    with serving(command=command, cwd=tmp_path, PYTHONPATH=str(site)) as server:
        tab = visit(browser, f"{server.url}?lesson=onset")
        expect(tab.region("lesson")).to_contain_text("The onset of synchrony")
        tab.page.click("text=Your data")
        tab.page.click("#use-sample")
        assert "400 periods" in tab.report()
        tab.close()
        assert str(site) in " ".join(psutil.Process(server.pid).cmdline())
