"""Runs the `hullbook` command in this process."""

import csv
import json

from click.testing import CliRunner

from cli.main import hullbook
from tests.support.databases import environment


def run(folder, *arguments, typed=None):
    return CliRunner().invoke(hullbook, [str(each) for each in arguments], typed, environment(folder))


def answer(folder, *arguments):
    result = run(folder, *arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))
