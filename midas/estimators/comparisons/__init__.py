"""Comparing sexes and places."""
