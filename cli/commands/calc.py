from functools import partial

import click

from cli.options import json_option
from cli.output import print_json, print_table
from qms.core.calculating import Calculator, Input, calculators
from qms.core.errors import Refused
from qms.core.text import plain
from seeds.rulebooks import standard_rules


def _described(each: Input) -> tuple[str, str]:
    value = "|".join(each.choices) if each.choices else "N"
    words = [f"{each.label}, {each.unit}." if each.unit else f"{each.label}.", str(each.help or "")]
    return f"{each.name}={value}", " ".join(filter(None, [*words, "[optional]" if each.optional else ""]))


class CalculatorCommand(click.Command):
    def __init__(self, calculator: Calculator) -> None:
        self.calculator = calculator
        pairs = click.Argument(["pairs"], nargs=-1, metavar="KEY=VALUE...")
        about, title = str(calculator.about), str(calculator.title)
        super().__init__(calculator.name, callback=partial(_run, calculator), params=[pairs], help=about)
        self.short_help = title
        json_option(self)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Inputs"):
            formatter.write_dl([_described(each) for each in self.calculator.inputs])


def _typed(calculator: Calculator, pairs: tuple[str, ...]) -> dict[str, str]:
    names, typed = [each.name for each in calculator.inputs], dict[str, str]()
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals:
            raise click.UsageError(f"“{pair}” is not written as KEY=VALUE")
        if name not in names:
            raise click.UsageError(f"“{name}” is not an input. The inputs are: {', '.join(names)}")
        if name in typed:
            raise click.UsageError(f"{name} is given twice")
        typed[name] = value
    if lacking := [each.name for each in calculator.inputs if not each.optional and each.name not in typed]:
        raise click.UsageError(f"These inputs are needed: {', '.join(lacking)}")
    return typed


def _run(calculator: Calculator, pairs: tuple[str, ...], as_json: bool) -> None:
    try:
        working = calculator.from_text(standard_rules(), _typed(calculator, pairs))
    except Refused as error:
        raise click.ClickException("\n".join(f"{each.column}: {each.message}" for each in error.problems)) from None
    if as_json or click.get_current_context().find_root().meta.get("hullbook.json"):
        print_json({key: value if isinstance(value, bool) else float(value) for key, value in working.results.items()})
        return
    rows = []
    for line in working.lines:
        value = ("yes" if line.shown else "no") if isinstance(line.shown, bool) else f"{plain(line.shown)} {line.unit}"
        rows.append({"result": line.label, "value": value, "clause": line.clause, "working": line.working})
    print_table(rows, ["result", "value", "clause", "working"])


@click.group("calc", commands=[CalculatorCommand(each) for each in calculators().values()])
@json_option
def command(as_json: bool) -> None:
    """Work out a thickness, test weight or limit, with the working shown.

    Run `hullbook calc NAME --help` for its inputs and units. It needs no yard.
    """
    click.get_current_context().meta["hullbook.json"] = as_json
