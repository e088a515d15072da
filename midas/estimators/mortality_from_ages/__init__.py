"""Mortality from ages."""
