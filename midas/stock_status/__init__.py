"""A real stock's status from its lengths and otoliths, by two routes side by side."""

from midas.stock_status.assessment import assess
from midas.stock_status.known import KnownValues, Value
from midas.stock_status.result import Assessment
from midas.stock_status.route import Route

__all__ = ["Assessment", "KnownValues", "Route", "Value", "assess"]
