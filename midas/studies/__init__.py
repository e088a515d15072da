"""The studies of Pilling et al. (1999), rerun and set beside its figures. Calling the package runs them."""

from midas.lazy import make_callable

make_callable(__name__)
