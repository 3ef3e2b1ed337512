import click

from cli.options import data_option, json_option, the_yard
from cli.output import print_json


@click.command("digest")
@data_option
@click.option("--url", default="", help="The address at which the yard is served, to make each line's link whole.")
@json_option
def command(url: str, as_json: bool) -> None:
    """Print the QA manager's work for the day, for a scheduler to mail."""
    from qms.core.roles import Role
    from qms.gate.agenda import Part, agenda

    with the_yard().read() as tx:
        heading = f"{tx.settings.name}: the day's work on {tx.calendar.today}"
        lines = [
            {"urgency": task.urgency.name.lower(), "text": line.text.english, "link": url.rstrip("/") + line.path}
            for task in agenda(tx)
            if Role.QA in task.roles
            for line in (Part(task.text, task.path), *task.parts)
        ]
    if as_json:
        print_json(lines)
        return
    click.echo(f"{heading}\n")
    click.echo("\n".join(f"- {line['text']}\n  {line['link']}" for line in lines) or "Nothing is waiting.")
