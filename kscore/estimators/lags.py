"""The covariance and pseudo-covariance of a complex signal, lag by lag."""

import numpy as np

from kscore.estimators.blocks import Blocks
from kscore.support import Complexes, Floats, compiled

LAGS = 512
BATCH = 4
FORGOTTEN_SHARE = 0.15
XX, YY, XY, YX, TOTALS = range(5)


@compiled(fastmath={"contract"})
def _add_products(sums: Floats, x: Floats, y: Floats, lags: int) -> None:
    """`x` and `y` run from the newest sample back, and end with LAGS − 1 that were counted before."""
    xx = sums[XX]
    yy = sums[YY]
    xy = sums[XY]
    yx = sums[YX]
    oldest = x.size - LAGS
    # Several samples to a pass spare most of the loads and stores. The sums keep their order, and so their bits.
    for last in range(oldest - BATCH + 1, -1, -BATCH):
        x_past = x[last:]
        y_past = y[last:]
        x_new = x_past[0], x_past[1], x_past[2], x_past[3]
        y_new = y_past[0], y_past[1], y_past[2], y_past[3]
        for lag in range(lags):
            sum_xx = xx[lag]
            sum_yy = yy[lag]
            sum_xy = xy[lag]
            sum_yx = yx[lag]
            for now in range(BATCH - 1, -1, -1):
                sum_xx += x_past[now + lag] * x_new[now]
                sum_yy += y_past[now + lag] * y_new[now]
                sum_xy += x_past[now + lag] * y_new[now]
                sum_yx += y_past[now + lag] * x_new[now]
            xx[lag] = sum_xx
            yy[lag] = sum_yy
            xy[lag] = sum_xy
            yx[lag] = sum_yx
    for now in range((oldest + 1) % BATCH - 1, -1, -1):
        x_now = x[now]
        y_now = y[now]
        x_past = x[now:]
        y_past = y[now:]
        for lag in range(lags):
            xx[lag] += x_past[lag] * x_now
            yy[lag] += y_past[lag] * y_now
            xy[lag] += x_past[lag] * y_now
            yx[lag] += y_past[lag] * x_now
    for now in range(oldest, -1, -1):
        sums[TOTALS, 0] += x[now]
        sums[TOTALS, 1] += y[now]


@compiled(fastmath={"contract"})
def _add_to_blocks(blocks: Floats, edges: np.ndarray, x: Floats, y: Floats, lags: int) -> None:
    for block in range(len(blocks)):
        if edges[block + 1] > edges[block]:
            window = slice(edges[-1] - edges[block + 1], x.size - edges[block])
            _add_products(blocks[block], x[window], y[window], lags)


class LagProducts:
    """For z = x + iy: ⟨δz(t) conj δz(t + lag)⟩ and ⟨δz(t) δz(t + lag)⟩, with δz = z − ⟨z⟩."""

    def __init__(self, lags: int = LAGS) -> None:
        self.lags = lags  # those in use. The arrays always have room for all, as run files expect
        self.blocks = Blocks(5, LAGS)
        self.origin = np.zeros(2)
        self.recent = np.zeros((2, LAGS - 1))

    def add(self, samples: Floats) -> None:
        """`samples` has the columns x and y."""
        if self.blocks.count == 0:
            self.origin[:] = samples[0]
        size = len(samples)
        series = np.empty((2, size + LAGS - 1))
        np.subtract(samples[::-1].T, self.origin[:, None], out=series[:, :size])
        series[:, size:] = self.recent
        for span, edges in self.blocks.spans(size):
            window = slice(size - span.stop, size - span.start + LAGS - 1)
            _add_to_blocks(self.blocks.sums, edges, series[0, window], series[1, window], self.lags)
        self.recent[:] = series[:, : LAGS - 1]

    def arrays(self) -> dict[str, np.ndarray]:
        blocks = self.blocks
        return {"sums": blocks.sums, "count": blocks.counter, "origin": self.origin, "recent": self.recent}

    @property
    def usable(self) -> int:
        """How many lags have enough pairs: up to half the record."""
        return min(self.lags, self.blocks.count // 2 + 1)

    @property
    def memory(self) -> float:
        """The lag from which the covariance stays small. Infinite unless that is well within the lags measured."""
        size = np.abs(self.blocks.value(self.covariance))
        lag = 1 + np.flatnonzero(size >= FORGOTTEN_SHARE * size[0]).max(initial=0)
        return float(lag) if lag <= self.usable / 2 else np.inf

    def covariance(self, sums: Floats, count: Floats) -> Complexes:
        products, mean = self._averages(sums, count)
        return products[XX] + products[YY] + 1j * (products[YX] - products[XY]) - np.abs(mean) ** 2

    def pseudo_covariance(self, sums: Floats, count: Floats) -> Complexes:
        products, mean = self._averages(sums, count)
        return products[XX] - products[YY] + 1j * (products[YX] + products[XY]) - mean**2

    def _averages(self, sums: Floats, count: Floats) -> tuple[Floats, Complexes]:
        pairs = count[..., None] - np.arange(self.usable)
        mean = np.asarray((sums[..., TOTALS, 0] + 1j * sums[..., TOTALS, 1]) / count, complex)
        return np.moveaxis(sums[..., :TOTALS, : self.usable], -2, 0) / pairs, mean[..., None]


def smoothed_spectrum(covariance: Complexes) -> Floats:
    """The spectrum in radians per sample, on an even grid from −π up to π, along the last axis.

    Parzen's lag window has a non-negative transform, so it smooths without ringing.
    """
    x = np.arange(covariance.shape[-1]) / covariance.shape[-1]
    window = np.where(x < 0.5, 1 - 6 * x**2 * (1 - x), 2 * (1 - x) ** 3)
    return np.fft.fftshift(np.fft.hfft((covariance * window).conj(), 8 * LAGS), axes=-1) / (2 * np.pi)
