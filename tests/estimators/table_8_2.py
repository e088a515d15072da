"""Pilling et al. (1999), table 8.2, at 27 °C."""

from typing import NamedTuple

from midas.biology.growth import Growth


class Row(NamedTuple):
    growth: Growth
    pauly: float
    ralston: float
    lc50: float
    f01_pauly: float
    f01_ralston: float


ROWS = [
    Row(Growth(67, 0.11, -0.5), 0.33, 0.24, 21.9, 0.26, 0.18),
    Row(Growth(64, 0.22, 0.0), 0.52, 0.47, 21.6, 0.39, 0.34),
    Row(Growth(50, 0.15, -0.6), 0.44, 0.33, 23.3, 0.48, 0.34),
    Row(Growth(46, 0.30, -0.3), 0.71, 0.64, 21.0, 0.68, 0.60),
    Row(Growth(49, 0.16, -0.3), 0.46, 0.34, 21.1, 0.45, 0.32),
    Row(Growth(53, 0.13, -0.4), 0.40, 0.29, 20.8, 0.37, 0.26),
    Row(Growth(75, 0.09, -0.5), 0.28, 0.20, 22.5, 0.21, 0.15),
    Row(Growth(72, 0.10, -0.5), 0.30, 0.22, 22.0, 0.23, 0.16),
]
