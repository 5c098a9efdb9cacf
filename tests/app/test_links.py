import math
import random

import pytest

from app.state.lessons import lesson_files, read_lesson
from app.state.links import parse_link, short_link
from app.state.session import Session


def link_of(session):
    return short_link(session.settings, session.progress.step)


def opened(link):
    return Session(parse_link(link)[0])


@pytest.mark.parametrize(
    ("given", "short"),
    [
        ("K=4.0&lam=0.7853981633974483&N=1000", ""),
        ("K=3.0&lam=1.0471975511965976&N=50", "K=3&lam=pi/3&N=50"),
        ("K=2&lam=-1.5707963267948966&width=0.5", "lam=-pi/2&width=0.5"),
        ("K=4&lam=0.0&width=0.5", "K=4&lam=0&width=0.5"),
        ("lam=0.5&corotate=false&embed=R+circle+k", "lam=0.5&corotate=0&embed=r,circle,K"),
        ("lesson=tour&step=1&K=0.5&lam=0.7853981633974483&N=1000&tab=sweeps", "lesson=tour"),
        ("lesson=tour&step=1&K=4", "lesson=tour&K=4"),
    ],
)
def test_a_link_is_short(given, short):
    assert link_of(opened(given)) == short


def test_every_place_of_the_lag_slider_has_a_short_exact_link():
    session = opened("N=2")
    for degrees in range(-90, 91):
        session.settings.lam = degrees * math.pi / 180
        link = parse_link(link_of(session))[0]
        assert len(link.get("lam", "")) <= 9
        session.settings.apply({"lam": link.get("lam", "pi/4")})
        assert session.settings.lam == degrees * math.pi / 180


def test_a_link_restores_the_settings_on_a_reload_and_on_going_back():
    pick, returning = random.Random(0), opened("N=20&K=1")
    steps = [(name, number + 1) for name in lesson_files() for number in range(len(read_lesson(name).steps))]
    choices = {"K": [4, 2, 0.1 + 0.2], "lam": ["pi/4", 0, 1e-20], "width": [1, 0.5], "theme": ["auto"], "seed": [0, 1]}
    for _ in range(25):
        session = opened("lesson={}&step={}".format(*pick.choice(steps)) if pick.random() < 0.6 else "")
        session.change({name: pick.choice(choices[name]) for name in pick.sample(sorted(choices), pick.randrange(3))})
        returning.open_link(parse_link(link_of(session))[0])
        assert opened(link_of(session)).settings.values() == returning.settings.values() == session.settings.values()


@pytest.mark.parametrize(
    ("embed", "words"), [("circle,<b>", "'<b>' is unknown"), ("K", "needs 1 to 4"), ("slide", "unk")]
)
def test_a_bad_embed_is_named_and_ignored(embed, words):
    session = opened(f"embed={embed}&N=20")
    assert (words in session.complaints[0], link_of(session)) == (True, "N=20")
