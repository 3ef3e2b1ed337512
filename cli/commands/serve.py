import click

from cli.options import data_option, port_option, the_yard


@click.command("serve")
@data_option
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets the yard's tablets in.")
@port_option
def command(host: str, port: int) -> None:
    """Serve the yard to browsers."""
    from cli.serving import serve
    from qms.yard.accounts import new_setup_code
    from seeds.yards import PRODUCT
    from web.app import create_app

    yard = the_yard()
    with yard.write(PRODUCT) as book:
        code = new_setup_code(book)
    notice = f"The first administrator needs this one-time code: {code}" if code else ""
    serve(create_app(yard), host, port, notice)
