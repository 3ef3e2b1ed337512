"""Headings as the user has matched them, now or in an earlier import."""

from qms.intake.records import LEFT_OUT, ColumnMatch
from qms.intake.sheets.headings import DATE_WORDS, TIME_WORDS, Reading, form_of, matched, understand
from qms.intake.sheets.options import Options
from qms.storage.kinds import Kind
from qms.storage.read import ReadTransaction


def heading_key(heading: str) -> str:
    return " ".join(heading.lower().split())


class Matcher:
    def __init__(self, tx: ReadTransaction, options: Options) -> None:
        self._remembered = {(row.kind, row.heading): row.field for row in tx.every(ColumnMatch).values()}
        self._given = {(kind, heading_key(heading)): field for (kind, heading), field in options.matches.items()}

    def given(self, kind: Kind, heading: str) -> str | None:
        """Return the field, or `LEFT_OUT`, that this import's options give for the heading."""
        key = heading_key(heading)
        field = self._given.get((kind.name, key)) or self._given.get(("", key))
        return field if field and (field == LEFT_OUT or kind.spec_for(field)) else None

    def users_match(self, kind: Kind, heading: str) -> str | None:
        if given := self.given(kind, heading):
            return given
        # A field's own name overrides a remembered match, so that an export can always be imported again.
        return None if kind.spec_for(heading_key(heading)) else self._remembered.get((kind.name, heading_key(heading)))

    def reading(self, kind: Kind, heading: str) -> Reading | None:
        if column := self.users_match(kind, heading):
            return None if column == LEFT_OUT else matched(kind, heading, column)
        return understand(kind, heading) or _the_date(kind, heading)


def _the_date(kind: Kind, heading: str) -> Reading | None:
    """Read a column called just `Date` or `Time` as the kind's date field."""
    name, form = form_of(heading)
    has_time = bool(kind.when) and kind.specs[kind.when].value.widget == "moment"
    return Reading(kind.when, form=form) if kind.when and name in DATE_WORDS + TIME_WORDS * has_time else None
