import re

import click

from cli.options import data_option, port_option, the_yard


def _address(_ctx: click.Context, _option: click.Parameter, text: str | None) -> str | None:
    if text and not re.fullmatch(r"(?ai)https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?/?", text):
        raise click.BadParameter("Write it like https://hullbook.example.com, with no path after the name.")
    return text


@click.command("serve")
@data_option
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets the yard's tablets in.")
@port_option
@click.option(
    "--public-url",
    metavar="URL",
    envvar="HULLBOOK_PUBLIC_URL",
    callback=_address,
    help="Behind a proxy: the address that browsers use, such as https://hullbook.example.com. "
    "Links and labels carry it, and with https cookies are secure.",
)
def command(host: str, port: int, public_url: str | None) -> None:
    """Serve the yard to browsers."""
    from cli.serving import serve
    from qms.admin.yards import PRODUCT
    from qms.storage.errors import Unavailable
    from qms.subjects.accounts.services import new_setup_code
    from web.app import create_app
    from web.proxy import serve_as

    yard, notices = the_yard(), []
    app = create_app(yard)
    if public_url:
        serve_as(app, public_url)
        notices.append(f"Browsers reach it through the proxy, at {public_url}")
    try:
        with yard.write(PRODUCT) as tx:
            code = new_setup_code(tx)
    except Unavailable as error:
        # A long import or a full disk must not keep the yard from reading its records.
        click.echo(error, err=True)
    else:
        notices += [f"The first administrator needs this one-time code: {code}"] if code else []
    serve(app, host, port, "\n".join(notices))
