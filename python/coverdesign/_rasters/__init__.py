"""Rasters as candidates."""
