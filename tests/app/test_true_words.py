"""What the page says has to hold, however the visitor came there."""

import base64
import re

import numpy as np
import pytest

from app.state.downloads import figure_title
from app.state.lessons import lesson_files

TWO_STATES = "distribution=narrow-wide&lam=0.8"
RING = "source,target\n" + "".join(f"n{i},n{(i + 1) % 12}\n" for i in range(12))


def finished(page):
    while page.session.work.live.work():
        pass
    page.set()
    return page.session.work.live.estimate


def upload(page, text, **choices):
    file = {"name": "mine.csv", "content": base64.b64encode(text.encode()), "confirmed": True}
    return page.ask(action="upload", argument=file | choices)["upload"]


def periods(count):
    return "name,period\n" + "".join(f"n{i},{24 + np.sin(i):.4f}\n" for i in range(count))


def test_the_link_and_the_script_reach_the_state_on_the_screen(open_page):
    page = open_page(f"{TWO_STATES}&K=4")
    page.session.work.picture.integrator.skip(500)
    page.set(K=1.75)
    here = finished(page).mean_r
    assert here > 0.5 > 0.2 > finished(open_page(f"{TWO_STATES}&K=1.75")).mean_r
    assert "start from aligned phases" in page.text("link-note")
    assert finished(open_page(page.held["page"]["link"])).mean_r == pytest.approx(here, abs=0.02)
    script = base64.b64decode(page.ask(action="download", argument="script")["file"]["content"])
    exec(script.decode().partition("verdict =")[0], names := {})
    assert names["e"].mean_r == pytest.approx(here, abs=0.02)


def test_a_link_is_left_alone_where_one_state_is_stable(open_page):
    page = open_page("N=100")
    page.set(K=3)
    assert (page.held["page"]["link"], page.text("link-note")[-13:]) == ("K=3&N=100", "the open tab.")


@pytest.mark.parametrize("K", [0, 4, -1])
def test_identical_oscillators_get_advice_that_works(open_page, K):
    page = open_page(f"distribution=identical&N=100&K={K}")
    assert finished(page).V == 0
    screen = page.responder._screen  # noqa: SLF001
    assert not screen.destination.swinging
    assert "Lower K" not in page.text("footnote")
    page.set(noise=float(re.search(r'"noise": ([\d.]+)', page.held["regions"]["footnote"])[1]))
    assert finished(page).V > 1e-4


def test_a_pinned_run_without_fluctuations_leaves_the_axes_alone(open_page):
    page = open_page("N=50&K=8&lam=0&tab=gaussianity")
    finished(page)
    assert not re.search(r"\de-\d", page.text("verdict"))
    page.ask(action="pin")
    page.set(K=3, lam=0.5)
    finished(page)
    assert max(plot["ranges"][1][1] for plot in page.set()["plots"]) < 1000


def test_the_degree_comes_back_and_is_the_graphs(open_page):
    page = open_page("network=random&degree=7&N=300")
    degrees = []
    for changes in {"N": 3}, {"N": 300}, {"network": "random"}, {"network": "scale-free"}:
        page.set(**changes)
        degrees.append(page.held["controls"]["degree"]["value"])
    assert (degrees, page.text("degree-note")) == ([2, 7, 7, 6], "is 5.94")


def test_a_figures_title_has_the_whole_model(open_page):
    title = figure_title(open_page("distribution=two-peak&width=0.5&K=3&N=50&network=scale-free&degree=6").session)
    assert title.endswith("N = 50, two-peak, width 0.5, separation 6, network: scale-free, mean degree 5.64")


def test_a_step_that_is_too_long_for_adler_is_refused_in_its_name(open_page):
    page = open_page("method=adler&N=50")
    page.set(dt=0.7)
    assert "Adler" in page.text("notice")
    assert "RK4" not in page.text("notice").upper()


def test_what_was_said_of_a_network_goes_with_it(open_page):
    page = open_page("N=200")
    upload(page, RING, network=True)
    upload(page, periods(12))
    assert "by name" in page.text("density")
    page.set(network="all")
    assert "by name" not in page.text("density")
    upload(page, periods(30))
    page.set(distribution="gaussian")
    assert (page.session.settings.own_network, page.held["controls"]["N"]["value"]) == (None, 200)


def test_no_message_of_the_dialog_advises_python(open_page):
    (refusal,) = upload(open_page("N=20"), "omega\n2\n2\n2\n", unit="angular")["doubts"]
    assert not re.search(r"\w[(=]", refusal)


def test_an_embedded_lesson_does_not_lead_to_the_next(open_page):
    assert "Next lesson" in open_page("lesson=rogues&step=4&answer=1").text("lesson")
    page = open_page("lesson=rogues&step=4&answer=1&embed=all")
    assert "Next lesson" not in page.text("lesson")
    page.ask(action="next", argument="reveal")
    assert page.session.settings.lesson == "rogues"


def test_hidden_files_are_no_lessons(tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    for name in "mine.md", "._mine.md", "x.md":
        (tmp_path / name).write_text("# Mine")
    assert [name for name in lesson_files() if len(name) == 1 or "mine" in name] == ["mine", "x"]


def test_an_action_that_is_sent_again_is_done_once(open_page):
    page = open_page("lesson=rogues")
    for _ in range(2):
        page.ask(action="next", call=1)
    assert page.session.settings.step == 2
    first, again = (page.ask(action="download", argument="script", call=2)["file"] for _ in range(2))
    assert first == again
