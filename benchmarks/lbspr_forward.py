"""LBSPR run forwards, from a fishery to its catch and its SPR. The options are those of `midas.fit.lbspr`."""

import numpy as np

from midas.estimators.status.lbspr.model import composition, groups_on, spawning_ratio


def lbspr_composition(edges, *, linf, m_over_k, selectivity, f_over_m, cv_linf=0.1, like_r=False):
    """The share of the catch in each class between `edges`. They add to 1 if the classes hold every fish."""
    groups = groups_on(edges, linf=linf, m_over_k=m_over_k, cv_linf=cv_linf, like_r=like_r)
    return composition(groups, parameters_of(selectivity, f_over_m))[0, slice(*groups.given)]


def lbspr_spr(edges=None, *, linf, m_over_k, maturity, selectivity, f_over_m, cv_linf=0.1, like_r=False):
    """SPR over the classes between `edges`, extended to hold every fish, or by default over classes of L∞ / 400."""
    classes = np.array([0, linf / 400]) if edges is None else edges
    groups = groups_on(classes, linf=linf, m_over_k=m_over_k, cv_linf=cv_linf, like_r=like_r)
    return spawning_ratio(groups, parameters_of(selectivity, f_over_m), maturity, 3.0)[0]


def parameters_of(selectivity, f_over_m):
    return np.array([selectivity.l50, max(selectivity.l95 - selectivity.l50, 1e-9), f_over_m], dtype=float)
