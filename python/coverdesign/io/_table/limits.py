"""How large a file may be."""

from ..._core import ensure_memory

MOST_BYTES = 2_000_000_000
MOST_COLUMNS = 16_384
MOST_CELL_CHARACTERS = 10_000_000
# A cell takes about this much memory for each byte of its file.
_MEMORY_PER_BYTE = 15.0


def check_size(source: str, size: float) -> None:
    """Refuse a file of `size` bytes, unpacked, that is past the limit or would not fit."""
    if size > MOST_BYTES:
        raise ValueError(f"{source} is larger than the limit of 2 GB, unpacked; split or thin it")
    ensure_memory(_MEMORY_PER_BYTE * size, f"reading {source}")


def check_width(source: str, columns: int) -> None:
    """Refuse a table that is wider than any spreadsheet."""
    if columns > MOST_COLUMNS:
        raise ValueError(f"{source} has {columns:,} columns; the limit is {MOST_COLUMNS:,}")
