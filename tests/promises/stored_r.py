"""Runs `stored.R`, which saves the R package's results and uses them."""

import subprocess
from pathlib import Path

LIBRARY = Path(__file__).parents[2] / ".venv" / "R"


def _run(*arguments):
    command = ["Rscript", "--vanilla", Path(__file__).with_name("stored.R"), *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def uses(file, library=LIBRARY):
    """The numbers that a saved result gives, by name, once it has been printed and summarised."""
    lines = map(str.split, _run(library, "use", file).splitlines())
    return {name: [float(number) for number in numbers] for name, *numbers in lines}


def store(folder, library):
    """Save each result in a new folder, and return its uses."""
    folder.mkdir()
    _run(library, "store", folder)
    return {file.stem: uses(file, library) for file in sorted(folder.glob("*.rds"))}
