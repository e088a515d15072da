import io
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.coverage_elefan import CLEAR, simulate
from benchmarks.coverage_lengths import GROWTH, LIFE_HISTORY, changing_stock, draw, steady_stock
from midas.data import LengthFrequency
from midas.errors import InputError
from midas.estimators.growth_from_lengths.elefan import elefan
from midas.estimators.growth_from_lengths.powell_wetherall import powell_wetherall
from midas.estimators.growth_from_lengths.projmat import projmat
from midas.estimators.growth_from_lengths.slca import slca
from midas.estimators.mortality_from_lengths.gedamke_hoenig import gedamke_hoenig
from midas.estimators.status.lbspr.fit import lbspr
from midas.report.figures.growth_from_lengths import plot_length_samples, plot_powell_wetherall, plot_score_surface
from midas.report.figures.lbspr import plot_lbspr
from midas.report.figures.mean_length_over_time import plot_gedamke_hoenig

MODES = simulate(CLEAR, seed=0)
STEADY = draw(steady_stock(0.3)[0], 1000, np.random.default_rng(0))
CHANGING = draw(changing_stock([0.4, 0.8], [2012]), 300, np.random.default_rng(0))


@pytest.mark.parametrize(("dates", "rows"), [(1, 1), (6, 1), (60, 3)])
def test_every_date_has_a_histogram_and_a_curve_passes_through_its_mode(dates, rows):
    lengths = simulate(replace(CLEAR, times=tuple(0.05 + np.arange(dates) / 6)), seed=0)
    figure = plot_length_samples(lengths, slca(MODES, effort="quick"))
    assert len(figure.axes) == rows
    assert sum(len(axes.collections[0].get_paths()) for axes in figure.axes) == dates
    curves = figure.axes[0].collections[-1].get_segments()
    crossings = np.array([np.interp(lengths.times[0], *curve.T) for curve in curves])
    assert np.abs(crossings - lengths.mid_lengths[lengths.counts[0].argmax()]).min() < 1


@pytest.mark.parametrize("method", [elefan, slca, projmat])
def test_the_surface_peaks_at_the_best_point(method):
    fit = method(MODES, linf=(45, 55), k=(0.4, 0.6))
    axes = plot_score_surface(fit, MODES).axes[0]
    assert axes.lines[0].get_xydata().tolist() == [[fit.linf, fit.k]]
    assert axes.collections[0].get_array().max() == pytest.approx(fit.rn if method is elefan else fit.score, rel=0.02)


def test_a_surface_of_another_score_than_the_fits_is_refused():
    fit = elefan(MODES, window=9, effort="quick")
    with pytest.raises(InputError, match="window"):
        plot_score_surface(fit, MODES)
    assert plot_score_surface(fit, MODES, window=9).axes[1].get_ylabel() == "Rn"


def test_powell_wetherall_marks_the_points_fitted():
    fitted = plot_powell_wetherall(powell_wetherall(STEADY, fit_range=(28, 33)), STEADY).axes[0].lines[0]
    assert fitted.get_xdata().tolist() == [28, 29, 30, 31, 32, 33]


@pytest.mark.parametrize("unit", ["cm", None])
@pytest.mark.parametrize(
    ("lengths", "plot"),
    [
        (MODES, lambda lengths: plot_length_samples(lengths, projmat(lengths, effort="quick"))),
        (MODES, lambda lengths: plot_score_surface(slca(lengths, effort="quick", bootstrap=20), lengths)),
        (STEADY, lambda lengths: plot_powell_wetherall(powell_wetherall(lengths), lengths)),
        (STEADY, lambda lengths: plot_lbspr(lbspr(lengths, **LIFE_HISTORY), lengths)),
        (CHANGING, lambda lengths: plot_gedamke_hoenig(gedamke_hoenig(lengths, GROWTH, changes=1), lengths)),
    ],
)
def test_a_figure_draws_and_names_a_unit_only_if_it_is_known(lengths, plot, unit):
    figure = plot(LengthFrequency(lengths.edges, lengths.counts, times=lengths.times, unit=unit))
    figure.savefig(io.BytesIO(), dpi=30)
    words = " ".join(f"{axes.get_xlabel()} {axes.get_ylabel()} {axes.get_title('left')}" for axes in figure.axes)
    assert ("cm" in words) == (unit == "cm")
