"""LBSPR: selectivity, F/M and the spawning potential ratio from one length composition (Hordyk et al. 2016)."""
