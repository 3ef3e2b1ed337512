"""Lists all that programs may rely on, one line for each thing.

Run it once for each release, to hold later ones to it: python -m tests.frozen.surface NAME
"""

import json
import re
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import click

import sampling
from cli.main import hullbook
from qms.core.rulebook import parse
from qms.storage.kinds import kinds
from qms.storage.values import Choice
from seeds.demo.build import build_demo
from seeds.rulebooks import standard_rulebooks
from tests.support.cast import NOW
from tests.support.commands import answer, run
from web.app import create_app

FOLDER = Path(__file__).parent
LOGGER_FILE = "Time,Oven (°C)\n2026-03-04 08:00,21.5\n2026-03-04 08:01,80.5\n2026-03-04 08:02,140.5\n"


def surface(yard, folder):
    """`yard` is the demo yard, which has every kind of answer, and `folder` holds it."""
    app = create_app(yard)
    document = app.test_client().get("/api/v1/openapi.json").json
    lines = [*commands(), *json_keys(folder), *columns(), *operations(document), *addresses(app)]
    lines += [f"rule {name}" for source in standard_rulebooks() for name in parse(source).rules]
    lines += [f"sampling {name}" for name in sampling.__all__]
    return set(lines)


def commands():
    context = click.Context(hullbook)
    found = {name: hullbook.get_command(context, name) for name in hullbook.list_commands(context)}
    for name, command in {"hullbook": hullbook, **found}.items():
        yield f"command {name}"
        arguments = [each for each in command.params if isinstance(each, click.Argument)]
        yield from (f"command {name} argument {place}" for place in range(1, len(arguments) + 1))
        for option in (each for each in command.params if each not in arguments):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"command {name} {flag}{'' if option.is_flag else ' VALUE'}"
                yield from (f"command {name} {flag} {choice}" for choice in getattr(option.type, "choices", ()))


def json_keys(folder):
    held = answer(folder, "hulls", "--status", "held")[0]["hull"]
    lot = answer(folder, "hull", held)["lots"][0]
    (folder / "oven.csv").write_text(LOGGER_FILE, encoding="utf-8")
    assert run(folder, "export", "moulds", "--out", folder / "moulds.csv").exit_code == 0
    calls = [
        ["findings"],
        ["hulls"],
        ["hull", held],
        ["trace", lot],
        ["cutups"],
        ["digest"],
        ["plan", "500", "--counts", "0,2,1"],
        ["calc", "lightship-change", "lightship_kg=1000", "added_kg=10", "removed_kg=5"],
        ["read", folder / "oven.csv"],
        ["import", folder / "moulds.csv", "--dry-run"],
    ]
    for call in calls:
        yield from _paths(f"json {call[0]} ", answer(folder, *call))


def _paths(start, value):
    if isinstance(value, list):
        for item in value:
            yield from _paths(f"{start}[]", item)
    elif isinstance(value, dict):
        for name, item in value.items():
            yield f"{start}.{name}"
            yield from _paths(f"{start}.{name}", item)


def columns():
    for kind in kinds().values():
        for spec in kind.specs.values():
            yield from (f"column {kind.name} {name}" for name in (spec.family or spec.name, *spec.aliases))
            if kind.writers and not spec.required:
                yield f"column {kind.name} {spec.family or spec.name} is optional"
            if isinstance(value := getattr(spec.value, "item", spec.value), Choice):
                yield from (f"column {kind.name} {spec.name} = {option}" for option in value.options)


def operations(document):
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            if isinstance(operation, dict):
                yield f"api {method} {path}"
                names = (each.get("name") or each["$ref"] for each in operation.get("parameters", ()))
                yield from (f"api {method} {path} {name}" for name in names)
    for name, schema in document["components"]["schemas"].items():
        yield from (f"api schema {name} {key}" for key in schema.get("properties", ()))


def addresses(app):
    for rule in app.url_map.iter_rules():
        path = re.sub("<[^>]*>", "*", rule.rule)
        yield from (f"address {method} {path}" for method in rule.methods - {"HEAD", "OPTIONS"})


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as place, closing(build_demo(Path(place), lambda: NOW)) as demo:
        found = sorted(surface(demo, Path(place)))
    with (FOLDER / f"{sys.argv[1]}.interface.json").open("x", encoding="utf-8") as file:
        json.dump(found, file, indent=0, ensure_ascii=False)
