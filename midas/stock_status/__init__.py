"""A real stock's status from its lengths and otoliths, by two methods side by side."""

from midas.stock_status.assessment import assess
from midas.stock_status.given_values import GivenValues, Value
from midas.stock_status.method_result import MethodResult
from midas.stock_status.result import Assessment

__all__ = ["Assessment", "GivenValues", "MethodResult", "Value", "assess"]
