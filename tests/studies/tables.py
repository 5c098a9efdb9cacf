"""Sweep tables, made by the command."""

import csv

from typer.testing import CliRunner

from kscore.cli import app
from tests.server import FIXTURES

FIXTURE = FIXTURES / "sweep-format-1.csv"


STORED = ["--K", "1,3", "--N", "50", "--duration", "200"]


def sweep(path, *options):
    CliRunner().invoke(app, ["sweep", "--out", str(path), *options], catch_exceptions=False)
    return table(path)


def table(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []
