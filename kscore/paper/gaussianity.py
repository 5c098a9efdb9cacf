"""The histograms, and the diffusion of the cluster's phase."""

from kscore.charts.histograms import histogram_charts, shape_numbers
from kscore.charts.phases import diffusion_charts
from kscore.estimators.estimate import Estimate
from kscore.paper.recipe import Figure, Protocol, Steps
from kscore.paper.sizes import LONG
from kscore.support import core_of
from kscore.theory import mean_field

CHOICES = "We sample about every 0.1 time units, and take the cluster's speed as a difference over that interval."


def _shape_rows(estimate: Estimate, skewness: str, kurtosis: str) -> list[tuple[str, str, str]]:
    shapes = [shape_numbers(estimate)[name] for name in ("Re ζ", "Im ζ")]
    where = f"of Re ζ, Im ζ at K = {estimate.model.K:g}"
    return [
        (f"skewness {where}", skewness, ", ".join("{:.3f} ± {:.3f}".format(*s.skewness) for s in shapes)),
        (f"kurtosis {where}", kurtosis, ", ".join("{:.2f} ± {:.2f}".format(*s.kurtosis) for s in shapes)),
    ]


def _speed_row(estimate: Estimate, printed: str) -> tuple[str, str, str]:
    ours = f"{estimate.Omega:.3f} (N → ∞: {mean_field(estimate.model).Omega:.4f})"
    return f"Ω at K = {estimate.model.K:g}, N = {estimate.N}", printed, ours


def histograms(protocol: Protocol) -> Steps:
    far, near = yield [protocol.job(K, at_least=LONG) for K in (3, 1.98)]
    numbers = [
        _speed_row(far, "−1.71"),
        *_shape_rows(far, "−0.058, −0.051", "2.98, 2.98"),
        *_shape_rows(near, "−0.024, −0.007", "2.98, 3.04"),
    ]
    return Figure("Histograms at N = 1000, K = 3", histogram_charts(far), CHOICES, numbers, columns=3)


def small_histograms(protocol: Protocol) -> Steps:
    (estimate,) = yield [protocol.job(4, 50, at_least=LONG)]
    numbers = [("rogues at K = 4, N = 50", "6", str(estimate.rogues)), _speed_row(estimate, "−2.39")]
    return Figure("Histograms at N = 50, K = 4", histogram_charts(estimate), CHOICES, numbers, columns=3)


def diffusion(protocol: Protocol) -> Steps:
    (estimate,) = yield [protocol.job(2)]
    numbers = [
        ("phase diffusion coefficient at K = 2", "not given", "{:.2g} ± {:.1g}".format(*core_of(estimate).diffusion))
    ]
    return Figure("Phase diffusion at K = 2", diffusion_charts(estimate), "The second panel is our addition.", numbers)
