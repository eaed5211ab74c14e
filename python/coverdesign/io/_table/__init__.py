"""A file's table, its place, and the values in its cells."""
