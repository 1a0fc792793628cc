"""The analysis and the allocation as one would write them with SciPy, for the paper's timings under VCW."""

import math
from collections.abc import Sequence

from scipy.optimize import brentq, minimize

SLOT, TX, BUSY = 10e-6, 1e-3, 1034e-6
LAA_WINDOWS = [16 << attempt for attempt in range(6)]
WIFI_WINDOWS = [32 << attempt for attempt in range(6)]
POWER, NOISE = 10**2.3 / 1000, 10**-17.4 / 1000


def attempt_probability(windows: Sequence[int], p: float) -> float:
    return sum(p**j for j in range(len(windows))) / sum(p**j * (w + 1) / 2 for j, w in enumerate(windows))


class Station:
    """One station at the network's fixed point, which is solved once."""

    def __init__(self, stations: int, wifi_nodes: int) -> None:
        def wifi_answer(laa: float) -> float:
            def excess(v: float) -> float:
                return v - attempt_probability(WIFI_WINDOWS, 1 - (1 - laa) ** stations * (1 - v) ** (wifi_nodes - 1))

            return float(brentq(excess, 0, 0.5, xtol=1e-15))

        def collision(laa: float) -> float:
            return 1 - (1 - laa) ** (stations - 1) * (1 - wifi_answer(laa)) ** wifi_nodes

        self.p = collision(brentq(lambda v: v - attempt_probability(LAA_WINDOWS, collision(v)), 0, 0.5, xtol=1e-15))
        high = 1.0
        while self.residual(high, 0.0) < 0:
            high *= 2
        self.pole = float(brentq(self.residual, 1e-9, high, args=(0.0,)))

    def residual(self, x: float, discount: float) -> float:
        """Theorem 1, for x = θC and discount = exp(-θ · burst bits)."""
        busy = math.exp(x * BUSY)
        slot = (1 - self.p) * math.expm1(x * SLOT) + self.p * (busy - 1)
        log_slot, path, sent = math.log1p(slot), 1.0, 0.0
        for window in LAA_WINDOWS:
            path *= math.expm1(window * log_slot) / (window * slot)
            sent += path
            path *= self.p * busy
        return (1 - self.p) * busy * sent * discount + path - 1

    def capacity(self, rate: float, theta: float) -> float:
        if rate < 1e-3:
            return 0.0
        return float(brentq(self.residual, 1e-12, 1.001 * self.pole, args=(math.exp(-theta * rate * TX),))) / theta

    def best_capacity(self, path_losses_db: Sequence[float], bandwidth: float, theta: float) -> float:
        """The highest sum of capacities over the shares of the power, by SLSQP."""
        users = len(path_losses_db)
        width = bandwidth / users
        snrs = [POWER * 10 ** (-loss / 10) / (NOISE * width) for loss in path_losses_db]

        def total(shares: Sequence[float]) -> float:
            rates = (width * math.log2(1 + snr * max(share, 0)) for snr, share in zip(snrs, shares, strict=True))
            return sum(self.capacity(rate, theta) for rate in rates)

        start = [1 / users] * users
        scale = total(start)
        result = minimize(
            lambda shares: -total(shares) / scale,
            start,
            method="SLSQP",
            bounds=[(0, 1)] * users,
            constraints={"type": "eq", "fun": lambda shares: sum(shares) - 1},
            options={"ftol": 1e-12, "maxiter": 1000},
        )
        return -float(result.fun) * scale
