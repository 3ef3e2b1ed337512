"""When the yard was last backed up, and what a restore leaves to do."""

from dataclasses import replace

from flask import Blueprint, flash, render_template, url_for
from flask.typing import ResponseReturnValue

from qms.admin.restores import give_numbers, latest_restore, on_record
from qms.admin.tasks import OLD
from qms.core.errors import Refused
from qms.core.paths import to_segment
from qms.core.roles import OFFICE, QA
from qms.core.text import _
from qms.register.restores import LastNumber
from qms.storage.declarations import YARD
from qms.storage.notes import last_backup
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form
from web.common.slots import tool

pages = Blueprint("backups", __name__)
tool(YARD, _("Backups"), "backups.index", _("When the last one was made, and how to make one."))


@pages.get("/backups")
@allow(OFFICE)
def index() -> str:
    tx = reading()
    last = last_backup(tx.connection)
    return render_template(
        "admin/backups_index.html",
        last=last,
        old=last is None or tx.now - last > OLD,
        restore=latest_restore(tx),
        numbers=[(row.series, row.last_number) for row in tx.every(LastNumber).values()],
    )


@pages.route("/backups/last-numbers", methods=["GET", "POST"])
@allow(QA)
def last_numbers() -> ResponseReturnValue:
    tx = reading()
    restore, moulds = latest_restore(tx), on_record(tx)
    form = Form({_field(key): row.last_number for key, row in tx.every(LastNumber).items()})

    def save(tx: WriteTransaction) -> str:
        if restore is None:
            raise Refused(_("This yard has never been restored, so no number is lost."))
        try:
            give_numbers(tx, restore, {mould: form[_field(mould)] for mould in moulds}, complete=True)
        except Refused as error:
            raise Refused(replace(each, column=_field(each.column)) for each in error.problems) from None
        flash(str(_("New hulls are numbered on from these.")))
        return url_for(".index")

    fields = [(_field(mould), mould, last) for mould, last in moulds.items()]
    return form.submit(save) or form.page("admin/backups_last_numbers.html", restore=restore, fields=fields)


def _field(mould: str) -> str:
    return f"last-{to_segment(mould)}"
