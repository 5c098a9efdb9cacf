"""Phases from signals that have a rhythm."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.errors import InputError
from kscore.observation.doubts import common_jump, phases_for_signals
from kscore.observation.kernels import angles, slide, unwrap
from kscore.observation.phases import FEWEST_CYCLES, Phases, Smoothing, examples_of
from kscore.observation.rhythm import find_rhythm, own_periods, without_settling, without_trend
from kscore.observation.window import block_means, envelopes_of, keep_their_rhythm, window_fit
from kscore.recording import Recording
from kscore.recording.kinds import circle_of
from kscore.recording.time_units import with_unit
from kscore.support import Floats, Mask
from kscore.support.wording import counted, listed

FEWEST_SAMPLES_IN_A_CYCLE = 4
ROWS_IN_A_CYCLE = 20  # finer samples are averaged in blocks, down to between this and twice this
ROUGH_CYCLES = 4
SLACK = 0.9  # a period is not known better from so few cycles
LEAST_SHARE = 0.25  # of the signals, well above the share in which noise shows a rhythm by chance
NEIGHBOURING = 1.25  # the ratio between the periods of two windows
WIDEST = 3  # windows on either side of the common one
BAND_HINT = "If the signals are broadband, as fMRI and EEG are, name a band of periods with band= or --band."


class NoRhythm(InputError):
    """`finding` is the message without the advice, which the page gives in its own way."""

    def __init__(self, finding: str) -> None:
        super().__init__(f"{finding} {BAND_HINT}")
        self.finding = finding


@dataclass(frozen=True)
class Windows:
    """A window for each signal, at its period in rows. All lose `edge` rows at each end."""

    periods: Floats

    @property
    def edge(self) -> int:
        return round(self.periods.max()) - 1

    def fitted(self, signals: Floats) -> Floats:
        """The phases, the amplitudes and the baselines."""
        found = np.empty((3, len(signals) - 2 * self.edge, self.periods.size))
        for period in np.unique(self.periods):
            chosen = self.periods == period
            rate = math.tau / period
            edge = round(period) - 1
            inner = np.ascontiguousarray(signals[self.edge - edge : len(signals) - self.edge + edge, chosen])
            real, imag, baselines = (slide(inner, weights) for weights in window_fit(edge, rate))
            found[:, :, chosen] = unwrap(angles(real, imag), rate), np.hypot(real, imag) + 1e-9, baselines
        return found


def wave_phases(recording: Recording) -> Phases:
    advice = phases_for_signals(recording.values)
    signals = without_trend(recording.values)
    try:
        period, periods = _periods(signals)
    except NoRhythm as error:
        raise (InputError(f"{error.finding} {advice[0]}") if advice else error) from None
    kept = np.isfinite(periods)
    signals = without_settling(signals[:, kept], period)
    cautions = [*recording.repairs, *(advice if circle_of(recording.values, "signals") else [])]
    names = np.array(recording.names, object)
    if not kept.all():
        common = with_unit(float(f"{period * recording.interval:.3g}"), recording.unit)
        lost = listed(list(names[~kept]))
        cautions.append(
            f"Left out {counted(int((~kept).sum()), 'channel')} with no rhythm near the period {common}: {lost}."
        )
    cautions += common_jump(recording, signals, period)
    if len(signals) < ROUGH_CYCLES * period:
        cautions.append(f"From fewer than {ROUGH_CYCLES} cycles, the periods are only good to a few percent.")

    block = max(1, int(periods[kept].min() / ROWS_IN_A_CYCLE))
    signals = block_means(signals, block)
    windows = Windows(periods[kept] / block)
    inner = slice(windows.edge, -windows.edge)
    phases, amplitudes, baselines = windows.fitted(signals)
    envelopes = envelopes_of(amplitudes, 0)
    cautions += _fading(names[kept], ~keep_their_rhythm(amplitudes, envelopes))
    smoothing = Smoothing("The window that finds the phases", lambda x: windows.fitted(np.cos(x))[0], windows.edge)
    times = block_means(recording.times, block)[inner]
    examples = examples_of((signals[inner] - baselines) / envelopes, phases)
    return Phases(times, phases, list(names[kept]), recording.unit, cautions, smoothing, examples)


def _periods(signals: Floats) -> tuple[float, Floats]:
    """In samples: the common period, and that of each signal's window, or NaN if it has no rhythm."""
    rows, count = signals.shape
    if rows < FEWEST_CYCLES * FEWEST_SAMPLES_IN_A_CYCLE:
        raise InputError(f"The signals have {rows} samples, and phases need 3 cycles of 4 samples each.")
    period, is_rhythmic, may_be_drift = find_rhythm(signals, FEWEST_CYCLES)
    own = own_periods(signals)
    steps = np.rint(np.log(own / period) / math.log(NEIGHBOURING))
    is_harmonic = is_rhythmic & (own < 0.55 * period)
    fits = (abs(steps) <= WIDEST) & (own >= FEWEST_SAMPLES_IN_A_CYCLE) & (FEWEST_CYCLES * own * NEIGHBOURING <= rows)
    periods = np.where(is_rhythmic, period, np.nan)
    periods = np.where(fits & ~is_harmonic, period * NEIGHBOURING**steps, periods)
    found = int(np.isfinite(periods).sum())
    if may_be_drift or SLACK * FEWEST_CYCLES * period > rows:
        raise NoRhythm(f"The signals show no rhythm that goes through {FEWEST_CYCLES} cycles in this recording.")
    if found < max(2, LEAST_SHARE * count):
        raise NoRhythm(f"The signals show no common rhythm: {found:,} of the {count:,} have a peak at one period.")
    if period < SLACK * FEWEST_SAMPLES_IN_A_CYCLE:
        raise NoRhythm(f"The rhythm has {period:.2g} samples in a cycle, and its phase needs at least 4.")
    return period, np.maximum(periods, SLACK * FEWEST_SAMPLES_IN_A_CYCLE)


def _fading(names: np.ndarray, is_fading: Mask) -> list[str]:
    if not is_fading.any():
        return []
    return [
        f"{int(is_fading.sum()):,} of the {names.size:,} signals lose their rhythm at times, so their phases may slip "
        f"and their frequencies are unreliable: {listed(list(names[is_fading]), 4)}."
    ]
