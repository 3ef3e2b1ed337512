"""Buttons that open the form for a certificate's renewal. The day's work links to certificates that end soon."""

from typing import Any

from qms.core.text import _
from qms.storage.kinds import kinds
from web.common.context import actor
from web.common.display import button, url_to_add
from web.common.slots import panel


def _button(kind_name: str, **known: Any) -> str | None:
    if not actor().may(kinds()[kind_name].writers):
        return None
    return button(url_to_add(kind_name, **known), _("Enter its renewal"))


@panel("certificates.actions")
def renew_certificate(row: Any) -> str | None:
    if row.hulls:
        return None
    return _button("certificates", kind=row.kind, material=row.material, types=";".join(row.types or ()))


@panel("qualifications.actions")
def renew_qualification(row: Any) -> str | None:
    """The scope is not copied, since the new certificate's scope may be narrower."""
    return _button("qualifications", welder=row.welder)
