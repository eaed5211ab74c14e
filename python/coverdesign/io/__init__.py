"""Read and write the files that the command does: tables, maps and rasters."""

from ._read import read
from ._write import write

__all__ = ["read", "write"]
