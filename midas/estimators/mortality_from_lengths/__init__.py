"""Mortality from lengths."""
