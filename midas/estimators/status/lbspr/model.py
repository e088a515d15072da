"""The growth-type-group model of a stock at equilibrium (Hordyk et al. 2016), with its derivatives.

Recruits are shared among groups that differ in L∞. Through a class from e1 to e2, a group's survival is
((L∞ - e2) / (L∞ - e1))^θ, where θ = (M / K)(1 + (F / M) V) and V is the selectivity. The number in the class is the
deaths over θ. Throughout, the *parameters* are SL50, SL95 - SL50 and F / M.

This recursion in length and its 13 groups define the method, and give the R package's answers. So it shares neither
the growth types nor the per-recruit model of the other estimators.
"""

import math
from typing import NamedTuple

import numpy as np

from midas.biology.growth_types import growth_types
from midas.biology.ogives import Ogive
from midas.compiled import kernel
from midas.data.arrays import Floats
from midas.errors import InputError
from midas.estimators.checks import check_positive

DEVIATIONS, RECRUITS = growth_types(13, 2.0)
"""Each group's L∞, in standard deviations from the mean, and its share of the recruits."""

MOST_CLASSES_ADDED = 500
LN19 = math.log(19)


class Groups(NamedTuple):
    """A stock on length classes that run from 0 to past the largest group's L∞.

    In the R package's form they end with the classes given, if those reach the mean L∞.

    Attributes:
        edges, mids: Of the classes.
        given: The index of the first class that was given, and of the one after the last.
        linfs: Each group's L∞.
        shortfalls: ln((L∞ - e2) / (L∞ - e1)), by group and class. It is -inf in the class that holds the group's L∞.
        reach: How many classes each group enters.
        dying_at, spawning_at: The length at which V is read for a class's mortality, in the catch and in SPR.
        spared: The classes, 0 or 1, that all recruits pass through alive, in the catch. The R package spares the first.
    """

    edges: Floats
    mids: Floats
    given: tuple[int, int]
    linfs: Floats
    shortfalls: Floats
    reach: np.ndarray
    dying_at: Floats
    spawning_at: Floats
    spared: int
    m_over_k: float


def groups_on(edges: Floats, *, linf: float, m_over_k: float, cv_linf: float, like_r: bool) -> Groups:
    """Check a life history, and lay it out on the given classes, with more of their usual width at either end."""
    check_positive("linf", linf)
    check_positive("m_over_k", m_over_k)
    check_positive("cv_linf", cv_linf, or_zero=True)
    if cv_linf >= 0.5:
        raise InputError(f"cv_linf is {cv_linf:g}, and must be below 0.5. It is a share: 0.1 is usual.")
    linfs = linf * (1 + cv_linf * DEVIATIONS)
    all_edges, first = _extend(edges, linf if like_r and edges[-1] >= linf else linfs[-1])
    if like_r and first:  # the package counts whole classes up from 0, and the last takes up what is left over
        width = all_edges[2] - all_edges[1]
        below = width * np.arange(math.floor(edges[0] / width + 1e-9))
        all_edges, first = np.append(below, all_edges[first:]), below.size
    lower, mids = all_edges[:-1], 0.5 * (all_edges[:-1] + all_edges[1:])
    dying_at, spawning_at = (lower, 2 * lower - mids) if like_r else (mids, mids)
    given = first, first + edges.size - 1
    shortfalls, reach = _shortfalls(all_edges, linfs)
    return Groups(all_edges, mids, given, linfs, shortfalls, reach, dying_at, spawning_at, int(like_r), float(m_over_k))


def spawning_ratio(groups: Groups, parameters: Floats, maturity: Ogive, fecundity_power: float) -> tuple[float, Floats]:
    """Return SPR, and its derivatives by the parameters. A group matures at lengths in proportion to its L∞."""
    linf = groups.linfs[DEVIATIONS.size // 2]
    eggs = maturity.at(groups.mids * (linf / groups.linfs)[:, None]) * (groups.mids / linf) ** fecundity_power
    fished = _abundance(groups, parameters, groups.spawning_at, 0, eggs).sum(axis=1)
    unfished = _abundance(groups, parameters * (1, 1, 0), groups.spawning_at, 0, eggs)[0].sum()
    if not unfished > 0:
        raise InputError("No fish lives to mature, even without fishing. Check m_over_k, maturity and the classes.")
    return float(fished[0] / unfished), fished[1:] / unfished


@kernel()
def _extend(edges: Floats, top: float) -> tuple[Floats, int]:
    """Return edges that run from 0 to `top` or beyond, and the number added below."""
    usual = np.median(np.diff(edges))
    down, up = max(usual, edges[0] / MOST_CLASSES_ADDED), max(usual, (top - edges[-1]) / MOST_CLASSES_ADDED)
    below, above = math.ceil(edges[0] / down - 1e-9), max(math.ceil((top - edges[-1]) / up), 0)
    extended = np.empty(below + edges.size + above)
    for i in range(extended.size):
        if i < below:
            extended[i] = edges[0] - down * (below - i)
        else:
            extended[i] = edges[min(i - below, edges.size - 1)] + up * max(i - below - edges.size + 1, 0)
    extended[0] = 0.0
    return extended, below


@kernel()
def _shortfalls(edges: Floats, linfs: Floats) -> tuple[Floats, np.ndarray]:
    shortfalls, reach = np.full((linfs.size, edges.size - 1), -np.inf), np.zeros(linfs.size, dtype=np.int64)
    for group, linf in enumerate(linfs):
        for i in range(edges.size - 1):
            reach[group] += 1
            if edges[i + 1] >= linf * (1 - 1e-12):  # rounding must not let a group a hair into the next class
                break
            shortfalls[group, i] = math.log((linf - edges[i + 1]) / (linf - edges[i]))
    return shortfalls, reach


@kernel(inline=True)
def _selected(length: float, parameters: Floats) -> tuple[float, float, float]:
    """Return V, and its derivatives by the first two parameters. `Ogive.at` would round a V below 1e-16 to 0."""
    beyond = (length - parameters[0]) / parameters[1]
    share = 1 / (1 + math.exp(min(-LN19 * beyond, 200.0)))
    by_sl50 = -share * (1 - share) * LN19 / parameters[1]
    return share, by_sl50, by_sl50 * beyond


@kernel()
def _abundance(groups: Groups, parameters: Floats, dying_at: Floats, spared: int, weights: Floats | None) -> Floats:
    """Return the number in each class, summed over groups with weights, and below it its three derivatives."""
    theta = np.empty((4, dying_at.size))
    for i in range(dying_at.size):
        share, by_sl50, by_spread = _selected(dying_at[i], parameters)
        f_over_k = groups.m_over_k * parameters[2]
        theta[0, i] = groups.m_over_k + f_over_k * share
        theta[1, i], theta[2, i], theta[3, i] = f_over_k * by_sl50, f_over_k * by_spread, groups.m_over_k * share

    numbers = np.zeros(theta.shape)
    for group in range(RECRUITS.size):
        entering = RECRUITS[group]
        slopes = 0.0, 0.0, 0.0  # of the logarithm of the number that enters the class
        for i in range(groups.reach[group]):
            last = groups.shortfalls[group, i] == -np.inf
            shortfall = 0.0 if last else groups.shortfalls[group, i]
            survival = 0.0 if last else math.exp(theta[0, i] * shortfall)
            scale = entering / theta[0, i] * (1.0 if weights is None else weights[group, i])
            number = scale * (1 - survival)
            by_theta = -scale * survival * shortfall - number / theta[0, i]
            numbers[0, i] += number
            numbers[1, i] += number * slopes[0] + by_theta * theta[1, i]
            numbers[2, i] += number * slopes[1] + by_theta * theta[2, i]
            numbers[3, i] += number * slopes[2] + by_theta * theta[3, i]
            if i < spared:
                continue
            slopes = (
                slopes[0] + shortfall * theta[1, i],
                slopes[1] + shortfall * theta[2, i],
                slopes[2] + shortfall * theta[3, i],
            )
            entering *= survival
    return numbers


@kernel()
def composition(groups: Groups, parameters: Floats) -> Floats:
    """Return each class's share of the catch, and below it the share's three derivatives."""
    catch = _abundance(groups, parameters, groups.dying_at, groups.spared, None)
    totals = np.zeros(4)
    for i in range(groups.mids.size):
        share, by_sl50, by_spread = _selected(groups.mids[i], parameters)
        number = catch[0, i]
        for row, by_selection in enumerate((0.0, by_sl50, by_spread, 0.0)):
            catch[row, i] = share * catch[row, i] + by_selection * number
            totals[row] += catch[row, i]
    for i in range(groups.mids.size):
        catch[0, i] /= totals[0]
        for row in range(1, 4):
            catch[row, i] = (catch[row, i] - catch[0, i] * totals[row]) / totals[0]
    return catch
