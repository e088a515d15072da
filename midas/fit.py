"""The estimators, named as the methods of `midas fit` are. Each takes data, and returns a frozen result.

Data that cannot support an estimate raise `midas.AssessmentError`. The figures are in `midas.plot`.
"""

from typing import TYPE_CHECKING

from midas.lazy import lazy_names

if TYPE_CHECKING:
    from midas.estimators.ageing.edge_types import edge_types
    from midas.estimators.ageing.marginal_increments import marginal_increments
    from midas.estimators.ageing.otolith_weight import otolith_weight_ages as otolith_weight
    from midas.estimators.ageing.reader_precision import reader_precision
    from midas.estimators.comparisons.growth_comparison import compare_growth
    from midas.estimators.comparisons.length_at_age_comparison import compare_length_at_age
    from midas.estimators.comparisons.sample_comparison import compare_samples
    from midas.estimators.growth_from_ages.age_length_key import age_length_key
    from midas.estimators.growth_from_ages.seasonal_growth import fit_seasonal_growth as seasonal_growth
    from midas.estimators.growth_from_ages.stratified_weights import stratified_weights
    from midas.estimators.growth_from_ages.two_phase_growth import fit_two_phase_growth as two_phase_growth
    from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy as growth
    from midas.estimators.growth_from_lengths.elefan import elefan, elefan_score, elefan_surface, restructure
    from midas.estimators.growth_from_lengths.powell_wetherall import powell_wetherall
    from midas.estimators.growth_from_lengths.projmat import projmat
    from midas.estimators.growth_from_lengths.slca import slca
    from midas.estimators.growth_from_rings.back_calculation import back_calculate
    from midas.estimators.growth_from_rings.gulland_holt import gulland_holt, gulland_holt_at_age
    from midas.estimators.growth_from_rings.variability.fit import growth_variability
    from midas.estimators.life_history.length_conversion import length_conversion
    from midas.estimators.life_history.length_weight import length_weight
    from midas.estimators.life_history.maturity import maturity_at_age
    from midas.estimators.life_history.maturity import maturity_ogive as maturity
    from midas.estimators.life_history.recruitment_cv import recruitment_cv
    from midas.estimators.life_history.sex_change import sex_change_at_age
    from midas.estimators.life_history.sex_change import sex_change_ogive as sex_change
    from midas.estimators.life_history.sex_ratio import sex_ratio
    from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve as catch_curve
    from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
    from midas.estimators.mortality_from_ages.logistic_catch_curve import logistic_catch_curve
    from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
    from midas.estimators.mortality_from_lengths.gedamke_hoenig import gedamke_hoenig
    from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
    from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity as selectivity
    from midas.estimators.mortality_rates.exploitation import exploitation
    from midas.estimators.mortality_rates.natural_mortality import natural_mortality_estimates as natural_mortality
    from midas.estimators.per_recruit.monthly_per_recruit import monthly_per_recruit as per_recruit_model
    from midas.estimators.per_recruit.per_recruit_status import isopleths
    from midas.estimators.per_recruit.per_recruit_status import per_recruit_status as per_recruit
    from midas.estimators.per_recruit.relative_yield import relative_yield_per_recruit as relative_yield
    from midas.estimators.per_recruit.yield_per_recruit import beverton_holt_reference_points as yield_per_recruit
    from midas.estimators.status.concern import concern_against_m, limit_f
    from midas.estimators.status.concern import level_of_concern as concern
    from midas.estimators.status.equilibrium_catch.estimate import equilibrium_catch
    from midas.estimators.status.immature_catch import immature_catch
    from midas.estimators.status.integrated.estimate import integrated
    from midas.estimators.status.lbspr.fit import lbspr

__all__ = [
    "age_length_key",
    "back_calculate",
    "beverton_holt_z",
    "catch_curve",
    "chapman_robson",
    "compare_growth",
    "compare_length_at_age",
    "compare_samples",
    "concern",
    "concern_against_m",
    "edge_types",
    "elefan",
    "elefan_score",
    "elefan_surface",
    "equilibrium_catch",
    "exploitation",
    "gedamke_hoenig",
    "growth",
    "growth_variability",
    "gulland_holt",
    "gulland_holt_at_age",
    "immature_catch",
    "integrated",
    "isopleths",
    "lbspr",
    "length_catch_curve",
    "length_conversion",
    "length_weight",
    "limit_f",
    "logistic_catch_curve",
    "marginal_increments",
    "maturity",
    "maturity_at_age",
    "natural_mortality",
    "otolith_weight",
    "per_recruit",
    "per_recruit_model",
    "powell_wetherall",
    "projmat",
    "reader_precision",
    "recruitment_cv",
    "relative_yield",
    "restructure",
    "seasonal_growth",
    "selectivity",
    "sex_change",
    "sex_change_at_age",
    "sex_ratio",
    "slca",
    "stratified_weights",
    "two_phase_growth",
    "yield_per_recruit",
]
__getattr__, __dir__ = lazy_names(__name__)
