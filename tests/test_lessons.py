"""Every number in a lesson's prose is computed here, at that step's own settings."""

import re
from functools import cache

import numpy as np
import pytest

import kscore as ks
from app.state.lessons import lesson_files, read_lesson
from app.state.settings import Settings
from kscore.plots.phases import phase_diffusion

NUMBER = re.compile(r"−?\d+(?:\.\d+)?")


class Step:
    def __init__(self, lesson, number):
        self.text = read_lesson(lesson).steps[number - 1]
        self.settings = Settings()
        assert self.settings.apply(self.text.settings) == []
        self.model, self.N = self.settings.model(), self.settings.N
        self.onsets = ks.critical_couplings(self.model.distribution, self.model.lam)
        self.state = ks.mean_field(self.model)

    def run(self, N=None):
        return measured(self.model, N or self.N)

    def V(self, theory):
        return ks.predict(self.model, theory).V

    def excess(self, theory):
        return 100 * (self.V(theory) / self.run().V - 1)


@cache
def measured(model, N):
    return ks.measure(model, N, precision="single")


def within(value, margin):
    """For a measured claim, whose last digit may differ from run to run."""
    return value, margin


CLAIMS = {
    ("onset", 1): lambda s: [s.N, s.run().mean_r],
    ("onset", 2): lambda s: s.onsets,
    ("onset", 3): lambda s: [s.state.r],
    ("onset", 4): lambda s: [ks.mean_field(ks.Model(1.000001 * 4 / np.pi, 0, ks.Uniform())).r],
    ("rogues", 1): lambda s: [s.run().rogues],
    ("root-n", 1): lambda s: [np.sqrt(s.run().V / s.N)],
    ("root-n", 2): lambda s: [within(np.sqrt(s.run().V / s.N), 1e-4)],
    ("root-n", 3): lambda s: [within(s.run(2000).V, 1e-3), s.V("bare")],
    ("covariance", 1): lambda s: [within(s.run().covariance(1).real, 0.015)],
    ("covariance", 2): lambda s: [within(s.run().covariance(1).real, 0.015)],
    ("covariance", 3): lambda s: [s.run().covariance(0).real],
    ("lag", 1): lambda s: [s.state.r],
    ("lag", 2): lambda s: [s.run().Omega, s.run().mean_r],
    ("lag", 3): lambda s: s.onsets,
    ("diffusion", 2): lambda s: [within(s.N - Step("diffusion", 1).run().rogues, 4), s.N - s.run().rogues],
    ("failures", 1): lambda s: [within(s.excess("bare"), 1.5)],
    ("failures", 2): lambda s: [within(s.excess("bare"), 3), within(s.excess("settled"), 2)],
    ("failures", 3): lambda s: [s.V("response"), s.V("bare")],
    ("failures", 4): lambda s: [within(s.run().V, 0.02), s.V("settled"), s.V("response")],
    ("comes-and-goes", 1): lambda s: [s.onsets[0], s.state.r],
    ("comes-and-goes", 2): lambda s: [s.onsets[1]],
    ("comes-and-goes", 3): lambda s: [s.onsets[2], s.state.r],
    ("comes-and-goes", 4): lambda s: [s.state.r],
}
STEPS = [(name, i + 1) for name in lesson_files() for i in range(len(read_lesson(name).steps))]


@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_every_number_is_true(lesson, number):
    step = Step(lesson, number)
    written = NUMBER.findall(
        " ".join(part.striptags() for part in (step.text.predict, step.text.watch, step.text.explain))
    )
    computed = CLAIMS.get((lesson, number), lambda _: [])(step)
    assert len(written) == len(computed)
    for text, claim in zip(written, computed, strict=True):
        value, margin = claim if isinstance(claim, tuple) else (claim, 0.5 * 10.0 ** -len(text.partition(".")[2]))
        assert float(text.replace("−", "-")) == pytest.approx(value, abs=margin)


def test_the_claims_made_in_words():
    assert Step("rogues", 4).run().V == 0
    assert Step("comes-and-goes", 2).state.r == Step("lag", 3).state.r == Step("onset", 2).state.r == 0
    near, far = (phase_diffusion(Step("diffusion", number).run())[0] for number in (1, 2))
    assert near > 10 * abs(far)


def test_a_lecturers_file_is_found_however_it_was_saved(tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    text = "# Mine\r\n## One\r\n**Set:** `K = 2, lam=pi/3`\r\nPREDICT: <b>λ</b>?\r\nWatch: *r*\r\nExplain: So."
    (tmp_path / "9-mine.md").write_bytes(text.encode("utf-16"))
    (step,) = read_lesson("mine").steps
    assert (step.settings, step.predict, step.watch) == (
        {"K": "2", "lam": "pi/3"},
        "&lt;b&gt;λ&lt;/b&gt;?",
        "<em>r</em>",
    )
    (tmp_path / "9-mine.md").write_bytes(text.encode("cp1253"))
    with pytest.raises(ks.InputError, match="save it as UTF-8"):
        read_lesson("mine")
    (tmp_path / "9-mine.md").write_text("# Mine\n## One\nSet: K=2\n")
    with pytest.raises(ks.InputError, match="step 'One'"):
        read_lesson("mine")
