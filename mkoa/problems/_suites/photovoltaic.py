"""Fit the single-diode model to the R.T.C. France solar cell.

The 26 measurements, at 33 °C, are from Easwarakhanthan, Bottin, Bouhouch and Boutrit (1986),
International Journal of Solar Energy 4(1), 1-12.
"""

import numpy as np

from mkoa.problems._problem import Benchmark

FUNCTIONS = ("single_diode",)
LEAST_RMSE = 9.86021877891e-4  # by least squares; the literature has 9.8602e-4

THERMAL_VOLTAGE = 1.3806503e-23 * 306.15 / 1.60217646e-19  # kT/q
# fmt: off
VOLTS = np.array([
    -0.2057, -0.1291, -0.0588, 0.0057, 0.0646, 0.1185, 0.1678, 0.2132, 0.2545, 0.2924, 0.3269,
    0.3585, 0.3873, 0.4137, 0.4373, 0.4590, 0.4784, 0.4960, 0.5119, 0.5265, 0.5398, 0.5521,
    0.5633, 0.5736, 0.5833, 0.5900,
])
AMPERES = np.array([
    0.7640, 0.7620, 0.7605, 0.7605, 0.7600, 0.7590, 0.7570, 0.7570, 0.7555, 0.7540, 0.7505,
    0.7465, 0.7385, 0.7280, 0.7065, 0.6755, 0.6320, 0.5730, 0.4990, 0.4130, 0.3165, 0.2120,
    0.1035, -0.0100, -0.1230, -0.2100,
])
# fmt: on


@np.errstate(all="ignore")  # a shunt of 0 ohms takes an infinite current
def single_diode(points: np.ndarray) -> np.ndarray:
    """The RMS residual of the current, from Iph (A), I0 (µA), n, Rs and Rp (ohms)."""
    light, saturation, ideality, series, shunt = points.T[:, :, None]
    volts = VOLTS + series * AMPERES  # across the diode
    diode = 1e-6 * saturation * np.expm1(volts / (ideality * THERMAL_VOLTAGE))
    residuals = light - diode - volts / shunt - AMPERES
    return np.sqrt((residuals**2).mean(axis=1))


def build(name: str) -> Benchmark:
    box = [(0, 1), (0, 1), (1, 2), (0, 0.5), (0, 100)]
    variables = ["photocurrent Iph (A)", "saturation current I0 (µA)", "ideality n"]
    variables += ["series resistance Rs (Ω)", "shunt resistance Rp (Ω)"]
    return Benchmark(single_diode, box, name, optimum=LEAST_RMSE, variables=variables)
