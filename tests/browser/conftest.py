import pytest

from tests.browser.visit import Visit
from tests.server import serving


@pytest.fixture(scope="package")
def server():
    with serving() as process:
        yield process


@pytest.fixture
def visit(server, browser):
    """Opens tabs. Afterwards none may have had an error or asked an outside host, nor the server a traceback."""
    opened, logged = [], len(server.log())

    def open_tab(query="", **options):
        opened.append(Visit(browser, f"{server.url}?{query}", frugal=True, **options))
        return opened[-1]

    yield open_tab
    for tab in opened:
        tab.close()
    assert "Traceback" not in server.log()[logged:]
