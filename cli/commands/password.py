import click

from cli.options import data_option, operator, the_yard


@click.command("password")
@data_option
@click.argument("username")
def command(username: str) -> None:
    """Set an administrator's forgotten password.

    The ledger records that it was set, and from which system account.
    """
    from qms.subjects.accounts.services import administrator, change_password

    yard = the_yard()
    with yard.read() as tx:
        account = administrator(tx, username)
    password = click.prompt("New password", hide_input=True, confirmation_prompt=True, err=True)
    with yard.write(operator()) as tx:
        change_password(tx, account.key, password)
    click.echo(f"{account.key} has a new password, and is signed out everywhere.")
