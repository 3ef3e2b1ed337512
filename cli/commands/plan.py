from typing import TYPE_CHECKING, Any

import click

from cli.options import data_option, json_option
from cli.output import print_json, print_table

if TYPE_CHECKING:
    from sampling import State, Step


@click.command("plan")
@click.argument("lot_size")
@click.option("--level", default="I", show_default=True, help="S-1 to S-4, I, II or III.")
@click.option("--aql", default="1.0", show_default=True, help="One of the 26 AQLs from 0.010 to 1000.")
@click.option("--severity", default="normal", show_default=True, help="normal, tightened or reduced.")
@click.option("--counts", help="What was found in each of a run of lots, such as 0,2,1, to follow the switching rules.")
@click.option("--allow-reduced", is_flag=True, help="With --counts: the authority agrees to reduced inspection.")
@data_option
@json_option
def command(
    lot_size: str, level: str, aql: str, severity: str, counts: str | None, allow_reduced: bool, as_json: bool
) -> None:
    """Look up an ISO 2859-1 single sampling plan. Needs no yard."""
    import sampling
    from qms.subjects.inspection.rules import plan_words

    try:
        plan = sampling.plan(lot_size, level, aql, severity)
        steps, state = sampling.run(lot_size, _read(counts), level, aql, severity, allow_reduced=allow_reduced)
    except sampling.SamplingError as error:
        raise click.ClickException(str(error)) from None
    if as_json:
        names = ("letter", "n", "ac", "re", "inspect_all", "plan_letter")
        run = {} if counts is None else {"lots": [_lot(step) for step in steps], "next": state.severity}
        print_json({name: getattr(plan, name) for name in names} | run)
        return
    arrow = "" if plan.plan_letter == plan.letter else f", arrow to {plan.plan_letter}"
    click.echo(f"{plan_words(plan)}.")
    click.echo(f"Code letter {plan.letter}{arrow}: n {plan.n}, Ac {plan.ac}, Re {plan.re} ({plan.severity}).")
    if counts is not None:
        _print_run(steps, state)


def _read(counts: str | None) -> list[int]:
    parts = [part.strip() for part in counts.split(",")] if counts and counts.strip() else []
    for part in parts:
        if not part.isdecimal() or len(part) > 12:
            raise click.ClickException(f"“{part[:40]}” is not a count. Allowed: whole numbers from 0, such as 0,2,1.")
    return [int(part) for part in parts]


def _lot(step: "Step") -> dict[str, Any]:
    return {"severity": step.severity, "accepted": step.accepted, "score": step.score}


def _print_run(steps: "list[Step]", state: "State") -> None:
    from qms.subjects.inspection.rules import outlook

    rows = [
        _lot(step)
        | {"lot": number, "n": step.plan and step.plan.n, "ac": step.plan and step.plan.ac, "count": step.count_found}
        | {"verdict": "not judged" if step.plan is None else "accepted" if step.accepted else "refused"}
        for number, step in enumerate(steps, start=1)
    ]
    click.echo()
    print_table(rows, ["lot", "severity", "n", "ac", "count", "verdict", "score"], "No lots.")
    click.echo(f"\nNext: {state.severity}. {outlook(state)}.")
