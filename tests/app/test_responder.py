"""The page's server side, spoken to directly."""

import base64
import re
import threading
from urllib.parse import parse_qsl

import pytest

import kscore as ks
from app.state.downloads import download
from app.state.presets import PRESETS
from app.state.settings import DEFAULTS, TABS
from app.transport.responder import Responder
from app.views.plot_frames import frame_for, plot_data
from kscore.charts.chart import Chart
from kscore.charts.interactive import Look
from kscore.live.live_run import LiveRun
from kscore.live.visitor import Visitor
from tests.cases import LAG, same_turns
from tests.server import FIXTURES, wait_for

ONSET = ks.critical_couplings(ks.Gaussian(), LAG)[0]


@pytest.fixture
def talk(monkeypatch):
    """The test gives the background work its turns, so that what it sees does not depend on the machine's speed."""
    monkeypatch.setattr(Visitor, "keep_working", lambda self, rest: None)
    responder, regions = Responder(), {}

    def say(do=None, what=None, **message):
        reply = responder.answer({"resync": True} | message | ({"action": do, "argument": what} if do else {}))
        regions.update(reply.update.get("regions", {}))
        if clip := reply.update.get("clip"):
            regions["state"] = clip["headlines"][max(clip["headlines"])]
            regions["headlines so far"] = " ".join([regions.get("headlines so far", ""), *clip["headlines"].values()])
        say.session = responder.session
        return {name: " ".join(re.sub("<[^>]*>", " ", markup).split()) for name, markup in regions.items()}

    def work_until(condition):
        while not condition():
            assert any([work() for work in responder.session.tasks()]), "the work has ended"  # noqa: C419

    say.work_until = work_until
    say.measure = lambda: work_until(lambda: responder.session.work.live.estimate)
    yield say
    responder.visitor.leave()


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("K=0&N=100", "all the theories agree"),
        (f"K={ONSET}&N=100", "At the onset"),
        ("lam=pi/2&N=100", "Incoherent"),
        ("lam=-1.57&N=100", "Incoherent"),
        ("lam=-0.5&N=100", "Partly synchronized"),
        ("N=2&K=0.3", "few rogues"),
        ("distribution=triangular&N=100", "Fully locked"),
        ("K=-2&N=100", "covers K ≥ 0"),
        ("K=2.2&lam=0&distribution=two-peak&width=0.5&N=100", "No stationary state is stable"),
        ("K=0.04&center=0.26&width=0.01", "139 drift past"),
        ("K=0.4&center=314&width=0.1", "139 drift past"),
        ("K=0.5&start=aligned&N=100", "No theory covers an aligned start"),
        ("distribution=identical&N=50", "Fully locked"),
        ("distribution=identical&N=50&K=0", "depends on how they started"),
        ("distribution=identical&N=200&K=2&lam=0&noise=0.5", "Linear response applies"),
        ("K=2.04&noise=0.2&N=500", "It does not cover R(τ)"),
        (f"K={ks.critical_couplings(ks.Gaussian(), LAG, 0.2)[0]}&noise=0.2&N=100", "only V and mean r"),
        ("K=3.2&lam=0&N=900", "2 drift past"),
        ("K=4&N=12", "1 drifts past and shakes it"),
        ("N=30000", "Settled applies"),
        ("N=2000&K=2.2&lam=0&wait=short", "roughly doubles"),
    ],
)
def test_corner_cases_get_an_answer_or_a_reason_on_every_tab(talk, link, words):
    talk(link=link)
    talk.measure()
    talk("jump")
    for tab in reversed(TABS):
        regions = talk("set", {"tab": tab})
        assert regions["notice"] == ""
        assert not re.search(r"\b(nan|inf|None|lam|Z_mod|Z_c)\b", " ".join(regions.values()))
    assert words in " ".join(regions.values())


@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_loads(talk, preset):
    talk(link="N=20&center=5&dt=0.01")
    assert talk("preset", preset)["notice"] == ""
    assert float(PRESETS[preset]["K"]) == talk.session.work.live.model.K


def test_moving_K_keeps_the_phases_and_forgets_the_statistics(talk):
    talk(link="N=100")
    talk.measure()
    talk("pause", buffered=9, sequence=1)
    turns = talk.session.work.picture.integrator.stepper.turns().copy()
    talk("set", {"K": 1})
    with talk.session.work.live.paused_measurement() as run:
        assert same_turns(run.integrator.stepper.turns(), turns)
        assert (run.integrator.time, run.integrator.model.K, talk.session.work.live.estimate) == (0, 1, None)


@pytest.mark.parametrize(
    ("link", "shown"),
    [
        ("K=3", "Adler, dt = 0.2"),
        ("K=3&method=rk4", "RK4, dt = 0.0833"),
        ("K=4&distribution=lorentzian", "RK4, dt = 0.05"),
        ("K=3&dt=0.02", "RK4, dt = 0.02"),
        ("K=3&dt=0.1&method=adler", "Adler, dt = 0.1"),
    ],
)
def test_the_page_names_the_method_that_runs_and_its_script_uses_it(talk, link, shown):
    assert talk(link=link)["method"] == shown
    method = re.search(r'method="(\w+)"', download(talk.session, "script", [], "")[1].decode())[1]
    job = talk.session.settings.job()
    assert f"{ks.Simulation(job.model, dt=job.options.dt, method=method).dt:.3g}" == shown.split()[-1]


def test_a_good_V_is_sent_at_once():
    news = []
    responder = Responder(news.append)
    first = responder.answer({"link": "K=3.21&N=300"})
    assert "V-margin" not in first.update["regions"]["verdict"]
    wait_for(lambda: news or responder.visitor.keep_working(), "the answer")
    V, margin = map(float, re.findall(r'"V-(?:measured|margin)">([\d.]+)<', news[0].update["regions"]["verdict"]))
    assert 0 < margin <= 0.02 * V
    responder.visitor.leave()


def test_an_adler_step_that_would_stall_the_picture_is_refused(talk):
    talk(link="distribution=lorentzian&N=20000")
    regions = talk("set", {"method": "adler"})
    assert "too slow for the page" in regions["notice"]
    assert regions["method"].startswith("RK4")


def test_the_prediction_is_for_the_state_that_the_run_is_in(talk):
    link = "K=1.75&lam=0.8&distribution=narrow-wide&N=4000&wait=short"
    assert "Incoherent" in talk(link=link)["state"]
    assert "finding its size" in talk("set", {"start": "aligned"})["state"]
    talk.measure()
    assert "Partly synchronized" in talk("jump")["state"]


def test_a_fault_is_shown_and_restart_clears_it(monkeypatch):
    responder = Responder()

    def notice(**message):
        return responder.answer({"link": "N=51", "resync": True} | message).update["regions"]["notice"]

    with monkeypatch.context() as patch:
        patch.setattr(LiveRun, "work", lambda self: 1 / 0)
        wait_for(lambda: "ZeroDivisionError" in notice())
    assert notice(action="restart") == ""
    assert wait_for(lambda: notice() or responder.session.work.live.estimate).N == 51
    responder.close()


def test_a_visit_that_closes_during_an_answer_is_freed_only_afterwards(monkeypatch):
    responder, answering, closed = Responder(), threading.Event(), threading.Event()
    responder.answer({"link": "N=20"})
    monkeypatch.setattr("app.transport.responder.perform", lambda *_: answering.set() or (closed.wait() and {}))
    responder.visitor.post(lambda: responder.answer({"action": "dismiss"}))
    answering.wait()
    responder.close()
    assert responder.session is not None
    closed.set()
    wait_for(lambda: responder.session is None)
    assert responder.visitor.fault == ""


def test_a_sweep_is_limited_and_can_be_cancelled(talk):
    talk(link="tab=sweeps")
    assert "limit of 40" in talk("set", {"points": 41})["notice"]
    assert "Cancel" in talk("sweep")["footnote"]
    assert "Measure" in talk("cancel")["footnote"]
    assert not talk.session.work.tab_tasks.sweep.running


def test_a_link_from_the_first_release_still_works(talk):
    link = (FIXTURES / "link-1.txt").read_text().strip()
    assert talk(link=link)["notice"] == ""
    settings, model = talk.session.settings, talk.session.work.live.model
    assert settings.query() == link
    given = dict(parse_qsl(link))
    assert [name for name in given if getattr(settings, name) == DEFAULTS[name]] == []
    assert (model.K, model.lam, talk.session.work.live.N) == tuple(float(given[name]) for name in ("K", "lam", "N"))


def test_a_sweeps_points_go_when_the_seed_changes(talk):
    talk(link="tab=sweeps&N=20&points=3")
    talk("sweep")
    while talk.session.work.tab_tasks.sweep.work():
        pass
    assert "3 of 3" in talk("set", {"K": 2})["footnote"]
    assert "of 3" not in talk("set", {"seed": 5})["footnote"]


def test_a_reload_drops_the_K_of_frequencies_that_are_gone(talk):
    assert "load them again" in talk(link="K=0.034&distribution=measured")["notice"]
    assert talk.session.work.live.model == ks.Model(4, LAG)


def test_a_notice_says_lambda(talk):
    talk(link="N=20")
    assert talk("set", {"lam": "lam"})["notice"].startswith("λ = &#39;lam&#39; is not a number")


@pytest.mark.parametrize(("log_x", "sides"), [(False, ["left", "left", "right"]), (True, ["left", "right", "right"])])
def test_the_word_of_a_mark_near_the_right_edge_stays_inside(log_x, sides):
    chart = Chart("", "x", "y", [], [(1, "first"), (60, "between"), (100, "last")], log_x)
    assert plot_data(chart, frame_for(chart, Look()))["marks"]["align"] == sides


@pytest.mark.parametrize(
    ("link", "name", "value", "words"),
    [
        ("N=2,5", "N", 1000, "&#39;2,5&#39; is not a number"),
        ("N=2 5", "N", 1000, "not a number"),
        ("N=2,500", "N", 2500, ""),
        ("N=10 000", "N", 10_000, ""),
        ("width=0.01&dt=2", "dt", 2, ""),
        ("width=0", "width", 1, "identical oscillators"),
        ("lam=45", "lam", LAG, "radians: 45° is 0.7854"),
    ],
)
def test_a_link_is_read_as_meant_or_refused(talk, link, name, value, words):
    notice = talk(link=link)["notice"]
    assert (getattr(talk.session.settings, name), bool(notice)) == (value, bool(words))
    assert words in notice


@pytest.mark.parametrize(
    ("link", "badge"), [("K=0.5&N=50&start=aligned", None), ("K=4&N=50", "nearest"), ("K=0.5&N=50", "applies")]
)
def test_the_script_gives_the_pages_verdict(talk, capsys, link, badge):
    talk(link=link)
    talk.work_until(lambda: talk.session.work.live.finished)
    shown = talk()["verdict"]
    exec(download(talk.session, "script", [], "")[1])
    printed = capsys.readouterr().out
    assert (
        re.findall(r"\((applies|nearest)\)", printed)
        == re.findall("applies|nearest", shown)
        == ([badge] if badge else [])
    )
    assert ("(95%)" in shown, "one standard error" in printed) == (True, True)


def test_a_noisy_cluster_diffuses_even_if_everybody_is_locked(talk):
    talk(link="distribution=identical&K=2&lam=0&noise=0.5&N=100&tab=diffusion")
    talk.measure()
    assert "The theory predicts 0.0051." in talk()["footnote"]


def test_the_page_gives_mean_r_across_the_onset(talk):
    assert "across the onset" not in talk(link="K=3&noise=0.2&N=500")["verdict"]
    shown = talk("set", {"K": 5.721, "noise": 1, "distribution": "lorentzian"})["verdict"]
    assert float(re.search(r"with mean r (\S+)", shown)[1]) == pytest.approx(0.18827, abs=0.001)  # the reference's


def test_a_run_made_with_adlers_step_goes_on_on_the_page(talk):
    talk(link="N=20")
    content = base64.b64encode((FIXTURES / "run-format-3.npz").read_bytes()).decode()
    talk("upload", {"name": "run.npz", "content": content})
    live = talk.session.work.live
    talk.work_until(lambda: live.time > 1000)
    assert (talk()["notice"], live.N, talk.session.work.picture.integrator.dt) == ("", 50, 0.2)
    assert talk("set", {"K": 2.5})["notice"] == ""


def test_a_starved_run_says_that_the_server_is_busy(open_page):
    page = open_page("N=5000&K=2.2")
    page.measure()
    assert page.text("busy") == ""
    page.session.work.live.worked_at -= 10
    page.ask()
    assert "server is busy" in page.text("busy")
    page.session.work.live.work()
    page.ask()
    assert page.text("busy") == ""
