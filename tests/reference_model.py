"""The plain reference model: one year of one cohort, in float64 with the library's exp, straight from the settings."""

import functools
import math
from collections import Counter

import numpy as np


def ogive(l50, l75, start, middle, end):
    if l75 != l50:
        return 1 / (1 + np.exp(np.minimum(-math.log(3) * (middle - l50) / (l75 - l50), 700)))
    return np.where(start >= l50, 1.0, np.clip((end - l50) / np.maximum(end - start, 1e-300), 0, 1))


def logistic(keys, *lengths):
    l75 = keys.l50 + (keys.l95 - keys.l50) * math.log(3) / math.log(19) if keys.l95 else keys.l75 or keys.l50
    return ogive(keys.l50, l75, *lengths)


def table_at(keys, point):
    if keys.interpolate:
        return np.interp(point, keys.at, keys.values)
    return [keys.values[0], *(value for at, value in zip(keys.at, keys.values, strict=True) if at <= point)][-1]


def share_by_age(keys, age):
    if keys.at:
        return table_at(keys, age)
    if keys.a95 in (None, keys.a50):
        return float(age >= keys.a50)
    return 1 / (1 + 19 ** ((keys.a50 - age) / (keys.a95 - keys.a50)))


def maturity(keys, age, *lengths):
    return np.full(lengths[0].shape, share_by_age(keys, age)) if hasattr(keys, "a50") else logistic(keys, *lengths)


def natural_mortality(stock, life, length):
    keys = stock.natural_mortality_by_length
    if keys is None:
        return life.natural_mortality
    relative = np.maximum(length, keys.flat_below or stock.growth.linf / 10) / (
        keys.reference_length or stock.maturity.l50
    )
    return life.natural_mortality / relative ** {"lorenzen": 1, "gislason": 1.61}[keys.model]


def multipliers(stock, name, steps):
    """Return one of a stock's multipliers in the middle of each step of year 0."""
    table = getattr(stock.changes, name, None)
    return np.array([table_at(table, (step + 0.5) / steps) if table else 1.0 for step in range(steps)])


def selectivity(keys, age, *lengths):
    if hasattr(keys, "a50"):
        return share_by_age(keys, age) / max(keys.values or [1])

    return unscaled_selectivity(keys, *lengths) / (peak_selectivity(keys) if keys.dome else 1)


def unscaled_selectivity(keys, *lengths):
    dome = keys.dome
    fallen = (1 - dome.floor) * ogive(dome.l50, dome.l25 or dome.l50, *lengths) if dome else 0
    return logistic(keys, *lengths) * (1 - fallen)


@functools.cache
def peak_selectivity(keys):
    grid = np.linspace(0, 1000, 200_001)
    return unscaled_selectivity(keys, grid, grid, grid).max()


def share_of_step_in(season, start, end):
    first, last = season
    spans = [(first, last)] if first < last else [(0, last), (first, 1)]
    return sum(max(0, min(end, b) - max(start, a)) for a, b in spans) / (end - start)


def grow(length, linf, k_time):
    return length + np.maximum(linf - length, 0) * (1 - np.exp(-k_time))


def live_a_year(case, sex, age, length, linf, k, number, *, factors=(1.0,), exposure=1.0):
    """Return the fish's lengths and numbers a year on, and the year's totals in kg, for fish that are all born.

    `factors` are the density-dependent multipliers of each size class. M has no table by age, the fish are `age`
    years old on 1 January, and the year is year 0.
    """
    ((name, stock),) = case.stocks.items()
    life, steps = stock.sexes[sex], case.simulation.steps_per_year
    dependence, seasons = stock.growth.density_dependence, stock.growth.seasonal
    size_breaks = dependence.size_breaks if len(factors) > 1 else ()
    length, linf, k, number = (np.array(values, float) for values in (length, linf, k, number))
    linf, k = linf * multipliers(stock, "linf", steps).mean(), k * multipliers(stock, "k", steps).mean()
    totals, dt = Counter(), 1 / steps

    def with_factor(factor, time):
        return (linf * factor, k * time) if dependence.parameter == "linf" else (linf, k * factor * time)

    for step in range(steps):
        now, then = step * dt, (step + 1) * dt
        sine = [(seasons.c or 0) * math.sin(2 * math.pi * (t - (seasons.ts or 0))) / (2 * math.pi) for t in (now, then)]
        time, factor = dt + sine[1] - sine[0], factors[0]
        for below, size_break in enumerate(size_breaks):
            end = grow(length, *with_factor(factor, time))
            factor = factor + ogive(size_break, size_break, length, None, end) * (factors[below + 1] - factors[below])
        linf_now, k_time = with_factor(factor, time)
        lengths = length, grow(length, linf_now, k_time / 2), grow(length, linf_now, k_time)

        mature, gathered = maturity(life.maturity, age + now + dt / 2, *lengths), 1.0
        if aggregation := stock.spawning.aggregation:
            gathering = mature * share_of_step_in(aggregation.season or stock.spawning.season, now, then)
            gathered = gathering * aggregation.catchability + (1 - gathering)

        landed, released = {}, 0.0
        for fleet_name, fleet in case.fleets.items():
            fleet, f = fleet.on(name), fleet.initial_f
            if fleet.closed_season:
                f *= 1 - share_of_step_in(fleet.closed_season, now, then)
                f /= 1 - share_of_step_in(fleet.closed_season, 0, 1)
            if fleet.closed_area.share:
                f = f * exposure / (1 - fleet.closed_area.share if fleet.closed_area.effort_moves else 1)
            hooked = f * fleet.catchability * gathered * selectivity(fleet.selectivity, age + now + dt / 2, *lengths)
            legal = ogive(fleet.size_limit, fleet.size_limit, *lengths)
            if fleet.max_size_limit:
                legal = legal - ogive(fleet.max_size_limit, fleet.max_size_limit, *lengths)
            landed[fleet_name] = hooked * legal
            released = released + hooked * (1 - legal) * fleet.release_mortality

        m = natural_mortality(stock, life, lengths[1]) * multipliers(stock, "natural_mortality", steps)[step]
        z = m + sum(landed.values()) + released
        present = number * (1 - np.exp(-z * dt)) / (z * dt)
        mass = present * life.weight.a * lengths[1] ** life.weight.b
        male = logistic(stock.sex_change, *lengths) if stock.sex_change else sex
        spawning = mature * (1 - male if stock.spawning.sexes == "females" else 1)
        in_season = share_of_step_in(stock.spawning.season, now, then) / share_of_step_in(stock.spawning.season, 0, 1)

        totals["biomass"] += dt * mass.sum()
        totals["exploitable"] += dt * mass @ ogive(stock.exploitable_from, stock.exploitable_from, *lengths)
        totals["ssb"] += dt * in_season * mass @ spawning
        totals["dead_releases"] += dt * mass @ released
        totals["natural_deaths"] += dt * (present * m).sum()
        totals["mature_fish"] += dt * present @ mature
        totals["mature_males"] += dt * present @ (mature * male)
        for fleet_name, f in landed.items():
            totals[f"catch {fleet_name}"] += dt * mass @ f
        for size_break in size_breaks:
            totals[f"above {size_break}"] += dt * mass @ ogive(size_break, size_break, *lengths)
        length, number = lengths[2], number * np.exp(-z * dt)
    return length, number, totals
