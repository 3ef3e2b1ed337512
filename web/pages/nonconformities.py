"""What a nonconformity's page adds, and the link to it from its subject."""

from flask import render_template

from qms.ordering import natural
from qms.records.derived import Finding, HullState
from qms.records.nonconformities import Hold, Nonconformity
from web.context import reading
from web.slots import panel


@panel("nonconformities", 10, shows=("holds",))
def holds(nonconformity: Nonconformity) -> str:
    book = reading()
    placed = sorted(book.among(Hold, "nonconformity", [nonconformity.key]), key=lambda hold: natural(hold.hull))
    return render_template(
        "panels/nonconformity.html",
        nonconformity=nonconformity,
        findings=book.among(Finding, "cause", [nonconformity.cause], verdict="fail"),
        holds=placed,
        states=book.by_key(HullState, (hold.hull for hold in placed)),
    )
