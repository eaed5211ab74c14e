"""Plots that compare designs."""
