"""Figures and pages. Calling the package writes the page of a campaign."""

from midas.lazy import make_callable

make_callable(__name__)
