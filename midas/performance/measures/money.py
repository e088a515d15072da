"""The measures of money, which cover all the years and all the stocks that are judged."""

from typing import TYPE_CHECKING

import numpy as np

from midas.performance.measures.declaration import declaring

if TYPE_CHECKING:
    from midas.performance.economics.accounts import Accounts

ORDER = 20


@declaring("Net present value", "net present value", better="higher", kind="money")
def net_present_value(accounts: "Accounts") -> np.ndarray:
    """Revenue less the cost of monitoring, discounted to year 0."""
    return accounts.net_present_value


@declaring("Cost of monitoring", "cost of monitoring", better="lower", kind="money")
def monitoring_cost(accounts: "Accounts") -> np.ndarray:
    """The cost of all the samples, discounted to year 0."""
    return accounts.totals["monitoring_cost"]
