"""Reading maps and rasters."""
