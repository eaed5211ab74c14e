"""Putting one layer into a GeoPackage that holds other things, and may be open in a GIS."""

import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from .._notes import quoted
from .destination import Destination

# What SQLite keeps beside a database. It would play an old one into a new database of that name.
JOURNALS = ("-wal", "-shm", "-journal")
_PATIENCE = 5.0


def is_database(destination: Destination) -> bool:
    """Whether SQLite's file is there already."""
    if destination.is_stream or not destination.path.exists():
        return False
    with destination.path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"


def check_layer(destination: Destination, layer: str) -> None:
    """Refuse to replace anything but a layer of points of this very name."""
    with _opened(destination) as database:
        _check(database, destination.given, layer)


def put_layer(destination: Destination, layer: str, add: Callable[[Path], None]) -> None:
    """Let `add` write the layer into a copy, which then comes back in one transaction.

    GDAL drops the old layer before it writes the new one, so it cannot be given the file itself.
    Nor can the copy be renamed over the file, whose log and whose readers would be left behind.
    """
    with _opened(destination) as database, tempfile.TemporaryDirectory() as folder:
        version, path = _version(database), Path(folder, "copy.gpkg")
        _check(database, destination.given, layer)
        with closing(sqlite3.connect(path)) as copy:
            database.backup(copy, progress=_never_wait)
            before = _tables(copy)
        add(path)
        with closing(sqlite3.connect(path)) as copy:
            if any(not name.startswith(f"rtree_{layer}_") for name in before - _tables(copy)):
                raise sqlite3.DatabaseError("GDAL cannot add a layer to it")
            database.execute("BEGIN EXCLUSIVE")
            if _version(database) != version:
                raise sqlite3.DatabaseError("another program has just changed it")
            # An edit that we waited for from here on would be overwritten.
            database.execute("PRAGMA busy_timeout = 0")
            database.execute("ROLLBACK")
            copy.backup(database, progress=_never_wait)


@contextmanager
def _opened(destination: Destination) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(destination.path, _PATIENCE, isolation_level=None)) as opened:
            yield opened
    except sqlite3.Error as error:
        mend = "save your edits in the program that has it open, or " * ("locked" in str(error))
        raise ValueError(
            f"{destination.given} cannot take the layer ({error}), and is left as it was; "
            f"{mend}choose another name"
        ) from error


def _never_wait(status: int, *_: int) -> None:
    """Python would try a locked database again for ever."""
    busy, locked = 5, 6
    if status in (busy, locked):
        raise sqlite3.OperationalError("database is locked")


def _version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA data_version").fetchone()[0])


def _tables(database: sqlite3.Connection) -> set[str]:
    query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
    return {name for (name,) in database.execute(query)}


def _check(database: sqlite3.Connection, given: str, layer: str) -> None:
    tables = _tables(database)
    if "gpkg_contents" not in tables:
        raise sqlite3.DatabaseError("it is a database, but no GeoPackage")
    query = "SELECT table_name FROM gpkg_geometry_columns WHERE geometry_type_name = 'POINT'"
    has_points = (
        "gpkg_geometry_columns" in tables and (layer,) in database.execute(query).fetchall()
    )
    for name in tables:
        if name.lower() == layer.lower() and not has_points:
            raise ValueError(
                f"{given} has a table {quoted(name)} that is no design, and would be lost; "
                "name another with --output-layer"
            )
