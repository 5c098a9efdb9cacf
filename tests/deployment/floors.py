"""Prints constraints.txt with each of our own dependencies at the lowest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
FOLLOWERS = {"llvmlite", "distributed"}  # Numba and Dask each choose the version that suits them


def name_of(requirement):
    return re.match(r"[\w.-]*", requirement)[0].lower().replace("_", "-")


def requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return project["dependencies"] + project["optional-dependencies"]["dask"]


def pins():
    return [line for line in (ROOT / "constraints.txt").read_text().splitlines() if name_of(line)]


def lowest_pins():
    floors = {name_of(each): found[1] for each in requirements() if (found := re.search(r">=([\d.]+)", each))}
    others = [pin for pin in pins() if name_of(pin) not in floors.keys() | FOLLOWERS]
    return [f"{name}=={version}" for name, version in floors.items()] + others


if __name__ == "__main__":
    print(*lowest_pins(), sep="\n")
