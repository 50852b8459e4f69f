"""The convergence curves of a player, with heights from 0 at the bottom to 1 at the top."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from mkoa.analysis._stats import ERROR_FLOOR

_MOST_CORNERS = 400


class ValueAxis:
    """It shows the error if the optimum is known, and else the value."""

    def __init__(self, values: Iterable[float], optimum: float | None) -> None:
        self._optimum = optimum
        self.name = "best value" if optimum is None else "error"
        shown = np.array([self._shown(value) for value in values if np.isfinite(value)] or [1.0])
        spans_factors = shown.min() > 0 and shown.max() > 100 * shown.min()
        self._is_log = optimum is not None or spans_factors
        scaled = np.log10(shown) if self._is_log else shown
        locator = MaxNLocator(5, integer=bool(self._is_log), steps=[1, 2, 5, 10])
        low, high = scaled.min(), scaled.max()
        if self._is_log:
            low, high = np.floor(low), np.floor(high) + 1
        self._digits = digits_for(shown.min(), shown.max()) + 3
        self._ticks = np.asarray(locator.tick_values(*locator.nonsingular(low, high)))

    def _shown(self, value: float) -> float:
        return value if self._optimum is None else max(value - self._optimum, ERROR_FLOOR)

    def _height(self, scaled: float) -> float:
        return round(float((scaled - self._ticks[0]) / (self._ticks[-1] - self._ticks[0])), 4)

    def height(self, value: float) -> float:
        shown = self._shown(value)
        return self._height(np.log10(shown) if self._is_log else shown)

    def ticks(self) -> list[tuple[float, str]]:
        label = _power_of_ten if self._is_log else "{:.14g}".format
        return [(self._height(tick), label(tick)) for tick in self._ticks]

    def describe(self, value: float) -> str:
        if value == np.inf:
            return "no valid point yet"
        if self._optimum is None:
            whole_digits = len(f"{abs(value):.0f}") if abs(value) < 1e9 else 0
            return f"best value {value:.{max(self._digits, whole_digits + 3)}g}"
        error = value - self._optimum
        return f"error {error:.3g}" if error >= ERROR_FLOOR else f"error below {ERROR_FLOOR:g}"

    def curve(self, improvements: list[tuple[int, float]], end: int) -> list[tuple[int, float]]:
        """The corners of a staircase, as evaluations and heights."""
        corners = [(nfev, value) for nfev, value in improvements if np.isfinite(value)]
        if not corners:
            return []
        rows = np.unique(np.linspace(0, len(corners) - 1, _MOST_CORNERS).round().astype(int))
        corners = [*(corners[row] for row in rows), (end, corners[-1][1])]
        return [(nfev, self.height(value)) for nfev, value in corners]


def digits_for(low: float, high: float) -> int:
    """Enough significant digits to tell numbers in this range apart."""
    ratio = max(abs(low), abs(high)) / (high - low) if high > low else 1
    return int(np.clip(3 + np.log10(ratio), 3, 12))


def evaluation_ticks(total: int) -> list[tuple[int, str]]:
    ticks = MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]).tick_values(0, total)
    return [(int(tick), f"{tick:,.0f}") for tick in ticks if tick <= total]


def _power_of_ten(exponent: Any) -> str:
    if abs(exponent) <= 3:
        return f"{10.0**exponent:g}"
    return "10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
