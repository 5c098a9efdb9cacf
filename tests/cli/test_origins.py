import pytest
from bokeh.server.util import create_hosts_allowlist

from kscore.cli.origins import parse_origins
from kscore.errors import InputError
from tests.cli.launch import launch

SPELLINGS = {
    "Lab-Laptop.local:5006": "lab-laptop.local:5006",
    "example.org": "example.org:80",
    "example.org:0443": "example.org:443",
    "my_host:81": "my_host:81",
    "Bücher.example": "xn--bcher-kva.example:80",
    "straße。example:81": "xn--strae-oqa.example:81",
    "192.168.001.010:81": "192.168.1.8:81",
    "[::1]": "[::1]:80",
    "[2001:DB8:0:0:0:0:0:01]:5006": "[2001:db8::1]:5006",
    "[::ffff:1.2.3.4]:81": "[::ffff:102:304]:81",
}
PATTERNS = {"example.org.:81": "example.org:81", "*": "*", "*:81": "*:81", "*.": "*.:80", "*.A.org": "*.a.org:80"}


@pytest.mark.parametrize(("written", "sent"), (SPELLINGS | PATTERNS).items())
def test_an_origin_is_normalised(written, sent):
    assert parse_origins(f" {written} ,") == [sent]


def test_chromium_spells_them_the_same_way(browser):
    page = browser.new_page()
    spell = "(all) => all.map((each) => new URL(`http://${each}`)).map((url) => `${url.hostname}:${url.port || 80}`)"
    assert page.evaluate(spell, list(SPELLINGS)) == parse_origins(",".join(SPELLINGS))
    page.close()


@pytest.mark.parametrize("entry", ["http://a.org", "a.org/app", "::1", ":5006", "a.org:", "a.org:*", "[::1"])
def test_a_malformed_origin_is_named(entry):
    with pytest.raises(InputError, match="give host or host:port") as error:
        parse_origins(f"b.org,{entry}")
    assert repr(entry) in str(error.value)


@pytest.mark.parametrize("entry", ["a.org b.org", '"a.org"', "[fe80::1%eth0]:80", "[a.org]", "a.org，b.org"])
def test_an_origin_that_no_browser_sends_does_not_stop_the_others(entry, capsys):
    assert parse_origins(f"{entry},b.org") == ["b.org:80"]
    assert repr(entry) in capsys.readouterr().err


def test_the_variables_reach_bokeh_in_a_form_that_it_takes(monkeypatch):
    server = launch(monkeypatch, KSCORE_ORIGINS="A.org,[::1]:5006", BOKEH_ALLOW_WS_ORIGIN="b.org")
    assert server.origins == ["localhost:5006", "127.0.0.1:5006", "a.org:80", "[::1]:5006", "b.org"]
    flags = [each.partition("=")[2] for each in server.command if each.startswith("--allow-websocket-origin")]
    assert create_hosts_allowlist(flags, 5006) == server.origins[:3]
