"""What each release promised, held against the code as it is now.

Programs written against a release keep working, and what it stored opens whole. `releases/` has
a folder for each release, written once by `record.py`. When a test here fails, mend the code:
those folders are never edited or recorded again.
"""

import json
from pathlib import Path

RELEASES = Path(__file__).parent / "releases"


def recorded(file):
    """Each release's version, with what it recorded in this file."""
    found = {
        path.parent.name: json.loads(path.read_text(encoding="utf-8"))
        for path in sorted(RELEASES.glob(f"*/{file}"))
    }
    assert found, f"no release has recorded {file}"
    return found
