"""A language's catalogue, compiled when it is first needed, so that there is no build step."""

from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, mofile, pofile
from babel.support import NullTranslations, Translations

ENGLISH = "en"
LANGUAGES = {ENGLISH: "English", "id": "Bahasa Indonesia"}
TRANSLATED = [code for code in LANGUAGES if code != ENGLISH]


def path_of(code: str) -> Path:
    return Path(__file__).parent / code / "LC_MESSAGES" / "messages.po"


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return pofile.read_po(file, abort_invalid=True)


@cache
def compiled(code: str) -> NullTranslations:
    """A message that is untranslated, or marked fuzzy, stays English."""
    if code == ENGLISH:
        return NullTranslations()
    binary = BytesIO()
    mofile.write_mo(binary, read(path_of(code)))
    binary.seek(0)
    return Translations(binary)
