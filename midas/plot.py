"""The customary figure of each estimator in `midas.fit`, under the same name.

Each takes the estimator's result, and then any data that the result does not keep. It returns a matplotlib Figure.
The figures of a campaign, such as `fans` and `kobe`, take the `Results` of `midas.run`, and `equilibrium` takes what
`midas.equilibrium` returns.
"""

from typing import TYPE_CHECKING

from midas.lazy import lazy_names

if TYPE_CHECKING:
    from midas.report.campaign.economics import plot_economics as economics
    from midas.report.campaign.economics import plot_monitoring_design as monitoring_design
    from midas.report.campaign.estimates import plot_bias as bias
    from midas.report.campaign.estimates import plot_estimated_f as estimated_f
    from midas.report.campaign.estimates import plot_failures as failures
    from midas.report.campaign.outcomes import plot_across_cases as across_cases
    from midas.report.campaign.outcomes import plot_convergence as convergence
    from midas.report.campaign.outcomes import plot_histograms as histograms
    from midas.report.campaign.outcomes import plot_risk_against_catch as risk_against_catch
    from midas.report.campaign.trajectories import plot_fans as fans
    from midas.report.campaign.trajectories import plot_kobe as kobe
    from midas.report.campaign.trajectories import plot_yield_curve as yield_curve
    from midas.report.figures.ageing import plot_edge_types as edge_types
    from midas.report.figures.ageing import plot_marginal_increments as marginal_increments
    from midas.report.figures.ageing import plot_otolith_weight as otolith_weight
    from midas.report.figures.ageing import plot_reader_precision as reader_precision
    from midas.report.figures.growth_from_ages import plot_age_length_key as age_length_key
    from midas.report.figures.growth_from_ages import plot_growth_fit as growth
    from midas.report.figures.growth_from_ages import plot_growth_fit as seasonal_growth
    from midas.report.figures.growth_from_ages import plot_growth_fit as two_phase_growth
    from midas.report.figures.growth_from_lengths import plot_length_samples as length_samples
    from midas.report.figures.growth_from_lengths import plot_modal_fit as elefan
    from midas.report.figures.growth_from_lengths import plot_modal_fit as projmat
    from midas.report.figures.growth_from_lengths import plot_modal_fit as slca
    from midas.report.figures.growth_from_lengths import plot_powell_wetherall as powell_wetherall
    from midas.report.figures.growth_from_lengths import plot_score_surface as score_surface
    from midas.report.figures.growth_from_rings import plot_back_calculation as back_calculate
    from midas.report.figures.growth_from_rings import plot_growth_variability as growth_variability
    from midas.report.figures.growth_from_rings import plot_gulland_holt as gulland_holt
    from midas.report.figures.growth_from_rings import plot_gulland_holt as gulland_holt_at_age
    from midas.report.figures.lbspr import plot_lbspr as lbspr
    from midas.report.figures.life_history import plot_length_conversion as length_conversion
    from midas.report.figures.life_history import plot_length_weight as length_weight
    from midas.report.figures.life_history import plot_ogive as maturity
    from midas.report.figures.life_history import plot_ogive as maturity_at_age
    from midas.report.figures.life_history import plot_ogive as sex_change
    from midas.report.figures.life_history import plot_ogive as sex_change_at_age
    from midas.report.figures.life_history import plot_recruitment_cv as recruitment_cv
    from midas.report.figures.life_history import plot_sex_ratio as sex_ratio
    from midas.report.figures.mean_length_over_time import plot_gedamke_hoenig as gedamke_hoenig
    from midas.report.figures.mortality import plot_age_catch_curve as catch_curve
    from midas.report.figures.mortality import plot_chapman_robson as chapman_robson
    from midas.report.figures.mortality import plot_length_catch_curve as length_catch_curve
    from midas.report.figures.mortality import plot_logistic_catch_curve as logistic_catch_curve
    from midas.report.figures.mortality import plot_mean_length as beverton_holt_z
    from midas.report.figures.mortality import plot_selectivity as selectivity
    from midas.report.figures.per_recruit import plot_isopleths as isopleths
    from midas.report.figures.per_recruit import plot_per_recruit as per_recruit
    from midas.report.figures.per_recruit import plot_relative_yield as relative_yield
    from midas.report.figures.per_recruit import plot_yield_per_recruit as yield_per_recruit
    from midas.report.figures.sample_comparisons import plot_growth_comparison as compare_growth
    from midas.report.figures.sample_comparisons import plot_length_at_age_comparison as compare_length_at_age
    from midas.report.figures.sample_comparisons import plot_sample_comparison as compare_samples
    from midas.report.figures.stock_status import plot_concern as concern
    from midas.report.figures.stock_status import plot_exploitation as exploitation
    from midas.report.figures.stock_status import plot_immature_catch as immature_catch
    from midas.report.figures.stock_status import plot_natural_mortality as natural_mortality
    from midas.report.yield_curve import plot_equilibrium as equilibrium

__all__ = [
    "across_cases",
    "age_length_key",
    "back_calculate",
    "beverton_holt_z",
    "bias",
    "catch_curve",
    "chapman_robson",
    "compare_growth",
    "compare_length_at_age",
    "compare_samples",
    "concern",
    "convergence",
    "economics",
    "edge_types",
    "elefan",
    "equilibrium",
    "estimated_f",
    "exploitation",
    "failures",
    "fans",
    "gedamke_hoenig",
    "growth",
    "growth_variability",
    "gulland_holt",
    "gulland_holt_at_age",
    "histograms",
    "immature_catch",
    "isopleths",
    "kobe",
    "lbspr",
    "length_catch_curve",
    "length_conversion",
    "length_samples",
    "length_weight",
    "logistic_catch_curve",
    "marginal_increments",
    "maturity",
    "maturity_at_age",
    "monitoring_design",
    "natural_mortality",
    "otolith_weight",
    "per_recruit",
    "powell_wetherall",
    "projmat",
    "reader_precision",
    "recruitment_cv",
    "relative_yield",
    "risk_against_catch",
    "score_surface",
    "seasonal_growth",
    "selectivity",
    "sex_change",
    "sex_change_at_age",
    "sex_ratio",
    "slca",
    "two_phase_growth",
    "yield_curve",
    "yield_per_recruit",
]
__getattr__, __dir__ = lazy_names(__name__)
