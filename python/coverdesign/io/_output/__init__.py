"""Writing tables, maps and pictures, whole or not at all."""
