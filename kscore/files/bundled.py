"""Folders that come with the package: a wheel carries them inside it, and a checkout beside it."""

from pathlib import Path


def bundled(name: str) -> Path:
    package = Path(__file__).parents[1]
    return package / name if (package / name).exists() else package.parent / name
