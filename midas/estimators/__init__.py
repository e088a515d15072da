"""Estimators: functions from data to a frozen result, grouped as `midas fit --help` groups them."""
