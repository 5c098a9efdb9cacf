"""The ring: the share F of their noise that evenly spaced oscillators still deliver. See docs/theory-ring.md.

Noise near one frequency goes round a ring in the local echo time. Z reads it at one point, where feedback amplifies
it by 1 + w, and the rest of the ring is drained to make up for that. Arrays have one entry for each frequency.
"""

import numpy as np
from scipy.special import erfc, exprel, i1e

from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.feedback import mirrored
from kscore.theory.numerics.quadrature import gauss_rule

# The one calibrated constant: how hard neighbours have to be pushed before they mix. From Gaussian runs below onset.
MIXING_THRESHOLD = 0.9
LARGEST_SHARE = 50.0
WEAKEST_GAIN = 1e-4
MOST_ITERATIONS = 60
STIRRING_ROUNDS = 4
_TURNS = np.arange(1.0, 21)[:, None]
_ANGLES = np.arange(1, 17)[:, None] * np.pi / 17


def unmixed_share(w: Floats) -> Floats:
    """F₀ = log(1 + w)/w, the mean of the sawtooth."""
    return np.divide(np.log1p(w), w, out=np.ones_like(w), where=w != 0)


def settled_shares(fundamental: Floats, overtones: Floats, gains: Complexes, shares: Floats) -> Floats:
    """w, F and Γ, of shape (3, population, ν). The stirring at ν depends on F at −ν, so they are found in rounds.

    `gains` has the loop gain that each population's rogues feel from each channel of noise: first from each
    population's at ν, and then from each one's at −ν.
    """
    own = np.arange(len(shares))
    powers = np.abs(gains) ** 2
    w = np.maximum(np.abs(1 + 2 * gains[own, own]) ** 2 - 1, -1 + 1e-12)
    power = powers[own, own]
    F = unmixed_share(w)
    stirring = np.full(w.shape, -1.0)
    sizes = (shares[:, None] / np.tile(shares, 2))[..., None]
    for _ in range(STIRRING_ROUNDS):
        delivered = F * fundamental + overtones
        noise = sizes * np.concatenate([delivered, mirrored(delivered)])
        noise[own, own] = overtones
        b = np.divide(4 * (powers * noise).sum(axis=1), fundamental, out=np.zeros_like(w), where=fundamental > 1e-200)
        moved = np.abs(b - stirring) > 1e-5 * (1 + b)
        stirring = b
        if moved.any():
            F[moved] = steady_share(w[moved], power[moved], b[moved], F[moved])
    return np.stack([w, F, mixing(w, power, stirring, F)])


def steady_share(w: Floats, loop_power: Floats, stirring: Floats, guess: Floats) -> Floats:
    """Solve F = arriving(γ, Γ) in log F, by secants within a bracket. `loop_power` is |y|², and `stirring` is b."""
    F = guess.copy()
    open_ = np.arange(w.size)
    low, high = np.full(w.size, -40.0), np.where(w > 0, 0.0, np.log(LARGEST_SHARE))
    x = np.clip(np.log(guess), low, high)
    before = None
    for _ in range(MOST_ITERATIONS):
        F[open_] = share = np.exp(x)
        gain = w[open_]
        b = stirring[open_]
        arriving = _arriving(gain * share + b, mixing(gain, loop_power[open_], b, share))
        excess = np.log(np.maximum(arriving, 1e-300)) - x
        low, high = np.where(excess > 0, x, low), np.where(excess > 0, high, x)
        slope = -1 - np.maximum(gain * share, 0) / 2 if before is None else (excess - before[1]) / (x - before[0])
        step = x - excess / np.minimum(slope, -1e-9)
        step = np.where((low < step) & (step < high), step, np.clip((low + high) / 2, x - 2, x + 2))
        going = (np.abs(excess) > 1e-7) & (np.abs(step - x) > 1e-9)
        if not going.any():
            break
        before = (x[going], excess[going])
        open_ = open_[going]
        low = low[going]
        high = high[going]
        x = step[going]
    return F


def mixing(w: Floats, loop_power: Floats, stirring: Floats, F: Floats) -> Floats:
    """Γ, the rate at which chaotic neighbours mix power round the ring."""
    pair = (8 * loop_power - w) * F + stirring
    return np.maximum(np.sqrt(np.maximum(pair, 0)) - MIXING_THRESHOLD, 0) ** 2


def aged_share(w: Floats, F: Floats, Gamma: Floats, first: Floats, last: Floats) -> Floats:
    """The mean of F + (1 − F)(saw(u) − F₀) e^{−Γu} / (1 − F₀) over the ages `first` < u < `last`, in turns."""
    aged = F.copy()
    strong = np.abs(w) >= WEAKEST_GAIN
    w, F, Gamma, first, last = (x[strong] for x in (w, F, Gamma, first, last))
    F0 = unmixed_share(w)
    one_turn = _within_turn(w, F0, Gamma, np.ones_like(w))

    def up_to(u: Floats) -> Floats:
        turns = np.floor(u)
        whole = one_turn * turns * exprel(-Gamma * turns) / exprel(-Gamma)
        return whole + np.exp(-Gamma * turns) * _within_turn(w, F0, Gamma, u - turns)

    aged[strong] += (1 - F) / (1 - F0) * (up_to(last) - up_to(first)) / (last - first)
    return np.maximum(aged, 0)


def _within_turn(w: Floats, F0: Floats, Gamma: Floats, part: Floats) -> Floats:
    """∫ (saw(u) − F₀) e^{−Γu} du over the first `part` of a turn. In v = log(1 + wu)/w, the tooth is flat."""
    part = np.minimum(part, 20 / np.maximum(Gamma, 1))
    mixed = Gamma > 0
    tooth = np.log1p(w * part) / w
    (nodes, weights) = gauss_rule(12)
    u = np.expm1(np.outer((1 + nodes) / 2, (w * tooth)[mixed])) / w[mixed]
    tooth[mixed] *= weights @ np.exp(-Gamma[mixed] * u) / 2
    return tooth - F0 * part * exprel(-Gamma * part)


def _arriving(gamma: Floats, Gamma: Floats) -> Floats:
    """The share that arrives, where each turn adds the power γ and mixes at the rate Γ."""
    F = 1 / exprel(np.minimum(gamma, 700))
    product = gamma * Gamma
    for chosen, formula in ((product > 0) & (product <= 1), _by_quadrature), (product > 1, _by_series):
        if chosen.any():
            F[chosen] = formula(gamma[chosen], Gamma[chosen])
    return F


def _by_quadrature(gamma: Floats, Gamma: Floats) -> Floats:
    s = gamma + Gamma - 2 * np.sqrt(gamma * Gamma) * np.cos(_ANGLES)
    terms = np.where(s < 1e-4, s / 12 - 1 / 2, 1 / np.expm1(np.clip(s, 1e-4, 700)) - 1 / np.maximum(s, 1e-4))
    return 1 + 2 * gamma / 17 * (np.sin(_ANGLES) ** 2 * terms).sum(axis=0)


def _by_series(gamma: Floats, Gamma: Floats) -> Floats:
    """Twenty turns one by one, and the rest as an integral."""
    root = np.sqrt(gamma * Gamma)
    decay = (np.sqrt(gamma) - np.sqrt(Gamma)) ** 2
    rest = _TURNS.size + 0.5
    turns = (np.exp(-decay * _TURNS) * i1e(2 * root * _TURNS) / _TURNS).sum(axis=0)
    tail = np.exp(-decay * rest) / np.sqrt(np.pi * rest) - np.sqrt(decay) * erfc(np.sqrt(decay * rest))
    return np.sqrt(gamma / Gamma) * (turns + tail / np.sqrt(root)) + np.maximum(1 - gamma / Gamma, 0)
