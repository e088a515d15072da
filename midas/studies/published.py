"""The Monte Carlo figures of Pilling et al. (1999), with the table or section of each."""

from midas.studies.tables import Published

STARTING_FS = (0.05, 0.25, 0.7, 1.2)

# What the source judged estimates against (sections 7.2.3 and 7.4.1.4, and table 7.5).
LINF, K, M = 48.5, 0.14, 0.4
F01 = {"none": 0.41, "linf": 0.65, "k": 0.71}

MEAN_LENGTH_RISE = Published(
    "table 5.8",
    ("L∞ -35", "L∞ -70", "K -60", "K -120"),
    {
        (0.05,): (1.7, 3.1, 1.6, 1.6),
        (0.25,): (4.8, 6.9, 3.9, 6.3),
        (0.7,): (4.4, 9.0, 3.8, 7.3),
        (1.2,): (4.2, 8.7, 3.5, 7.3),
    },
)

GROWTH_BIAS = Published(
    "summary, section 7.5.1 and table 7.3",
    ("L∞", "K"),
    {
        ("elefan", 0.05): (50, 36),
        ("elefan", 0.25): (33, 50),
        ("elefan", 0.7): (14, 71),
        ("elefan", 1.2): (6, 101),
        ("otoliths", 0.05): (4, 4),
        ("otoliths", 0.25): (10, -0.7),
        ("otoliths", 0.7): (33, -19),
        ("otoliths", 1.2): (54, -31),
    },
)

# L∞ and K at F = 0.25 in table 4.9's first run, the only one whose otoliths came from the stock that ours do.
UNADJUSTED_OTOLITHS = 54.0, 0.17

SPREADSHEET_BIAS = Published(
    "table 4.9 and chapter 7",
    GROWTH_BIAS.columns,
    {
        ("48.5, 0.14", 0.25): (100 * (UNADJUSTED_OTOLITHS[0] / LINF - 1), 100 * (UNADJUSTED_OTOLITHS[1] / K - 1)),
        **{("43.9, 0.12", f): GROWTH_BIAS.rows["otoliths", f] for f in STARTING_FS},
    },
)

# Table 7.3 gives biases. They are turned back into means with the raised parameter of table 7.2, and with 48.5 or 0.14
# for the other one, which gives table 7.4's M in 6 of its 8 rows (not ELEFAN's two at F = 0.7).
GROWTH_MEANS = Published(
    "section 7.5.1.3, and tables 4.9, 7.2, 7.3 and 7.7",
    ("ELEFAN L∞", "ELEFAN K", "otolith L∞", "otolith K"),
    {
        ("established", 0.25): (None, None, *UNADJUSTED_OTOLITHS),
        ("established_linf", 0.7): (1.13 * 65.6, 1.54 * K, 0.87 * 59.4, 1.64 * K),
        ("established_linf", 1.2): (0.88 * 69.4, 1.56 * K, 0.82 * 62.8, 1.88 * K),
        ("established_k", 0.7): (1.30 * LINF, 1.03 * 0.22, 1.10 * LINF, 1.11 * 0.19),
        ("established_k", 1.2): (1.16 * LINF, 1.01 * 0.24, 1.06 * LINF, 1.31 * 0.21),
        ("developing", 0.25): (1.49 * LINF, 1.40 * K, 1.04 * LINF, 1.07 * K),
        ("developing", 0.7): (68.5, 0.19, None, None),
        ("developing", 1.2): (67.9, 0.18, None, None),
        ("developing_linf", 0.7): (70.5, 0.19, None, None),
        ("developing_linf", 1.2): (66.7, 0.20, None, None),
        ("developing_k", 0.7): (68.4, 0.20, None, None),
        ("developing_k", 1.2): (65.7, 0.19, None, None),
    },
)

# Beverton and Holt's Z, and Pauly's M. Two values of Z are lost from the scan of table 7.4.
MORTALITY_BIAS = Published(
    "tables 7.4, 7.6 and 7.8",
    ("Z", "M", "F", "F0.1"),
    {
        ("elefan", "established", 0.25): (49.2, 26.9, 84.7, -3.9),
        ("elefan", "established", 0.7): (15.6, 44.8, -1.3, 25.0),
        ("elefan", "established", 1.2): (7.8, 63.8, -10.9, 47.3),
        ("elefan", "established_linf", 0.7): (-10, 29, -33, -39),
        ("elefan", "established_linf", 1.2): (None, 33, -49, -33),
        ("elefan", "established_k", 0.7): (None, 29, -32, -42),
        ("elefan", "established_k", 1.2): (-27, 45, -52, -28),
        ("elefan", "developing", 0.25): (41.0, 17.3, 79.2, -17.5),
        ("elefan", "developing", 0.7): (0.5, 17.9, -9.6, -13.6),
        ("elefan", "developing", 1.2): (-12.7, 15.0, -21.7, -15.4),
        ("elefan", "developing_linf", 0.7): (-14.9, 14.2, -31.7, -53.1),
        ("elefan", "developing_linf", 1.2): (-33.6, 21.6, -52.0, -43.7),
        ("elefan", "developing_k", 0.7): (-10.4, 20.0, -27.7, -45.1),
        ("elefan", "developing_k", 1.2): (-32.5, 20.7, -50.2, -47.0),
        ("otoliths", "established", 0.25): (-31.1, 2.8, -85.5, -4.7),
        ("otoliths", "established", 0.7): (-27.2, -14.5, -34.4, -28.7),
        ("otoliths", "established", 1.2): (-27.8, -25.3, -28.6, -43.1),
        ("otoliths", "established_linf", 0.7): (-40, 44, -88, -19),
        ("otoliths", "established_linf", 1.2): (-39, 58, -71, -12),
        ("otoliths", "established_k", 0.7): (-35, 35, -75, -31),
        ("otoliths", "established_k", 1.2): (-31, 63, -62, -16),
        ("otoliths", "developing", 0.25): (-47.9, 9.5, -139.6, 7.0),
        ("otoliths", "developing", 0.7): (-52.6, 8.2, -87.4, 0.2),
        ("otoliths", "developing", 1.2): (-54.5, 8.2, -75.4, -2.3),
    },
)

# The source shows histograms, and its text gives the height of some bars. The bar at F = 0.1 is read as all below 0.15.
OUTCOME_SHARES = Published(
    "sections 8.3.1.2 and 8.3.1.3",
    ("final F below 0.15", "final F 0.35-0.45", "never below limit", "always below limit"),
    {
        ("length_based", 0.05): (77, 3, 94, None),
        ("length_based", 0.7): (None, None, None, 42),
        ("length_based", 1.2): (None, None, None, 66),
        ("age_based", 0.05): (None, 25, 12, None),
        ("age_based", 0.25): (None, 9, None, None),
        ("age_based", 0.7): (79, None, None, None),
        ("age_based", 1.2): (97, None, None, None),
        ("perfect_information", 0.05): (None, 100, 23, None),
    },
)

YEARS_TO_TARGET = Published("section 8.3.1.3", ("years",), {(0.05,): (13,)})

MULTIPLIERS = Published(
    "tables 8.3 and 8.4, and section 8.3.3.3",
    ("multiplier", "final F 0.35-0.45"),
    {
        ("length_based", "light"): (2.22, None),
        ("length_based", "at_target"): (1.07, 15),
        ("length_based", "heavy"): (0.4, None),
        ("age_based", "light"): (0.89, None),
        ("age_based", "at_target"): (1.4, 25),
        ("age_based", "heavy"): (3.4, None),
    },
)

TUNED_ELSEWHERE = Published(
    "section 8.3.3.2",
    ("final biomass", "years below limit", "mean catch"),
    {
        ("length_based", 0.05): (0.74, 0.58, 38.01),
        ("length_based", 0.7): (None, None, 69.66),
        ("length_based", 1.2): (0.39, None, None),
        ("age_based", 0.05): (0.42, 6.38, 70.89),
        ("age_based", 0.25): (None, None, 75.97),
        ("age_based", 1.2): (0.83, None, 37.51),
    },
)
