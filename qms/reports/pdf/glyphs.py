"""Finds the characters that no font here can draw, so that they are spelt out instead of lost."""

import json
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
FAMILIES = ["Source Sans 3", "Noto Emoji"]
_PROBE = b"#set text(font: json(bytes(sys.inputs.families)))\n#sys.inputs.text"
# These bidirectional control characters could reverse the text around them.
_OVERRIDES = re.compile("[\u202a-\u202e\u2066-\u2069]")


@cache
def fonts() -> Any:
    """Our own fonts, then those of the system for other scripts."""
    import typst

    return typst.Fonts(font_paths=[FOLDER / "fonts"])


def undrawable(text: str) -> set[str]:
    unusual = {char for char in set(text) if not char.isascii()}
    # A private-use character means something different in each font.
    never = {char for char in unusual if _OVERRIDES.match(char) or unicodedata.category(char) == "Co"}
    return never | _lacking(sorted(unusual - never))


def spelt_out(text: str, characters: set[str]) -> str:
    return text.translate({ord(char): f"[U+{ord(char):04X}]" for char in characters})


def _lacking(characters: list[str]) -> set[str]:
    """Find the characters that no font has, by bisection.

    typst silently draws an empty box for such a character, but fails in PDF/A mode. So that mode is the test.
    """
    import typst

    if not characters:
        return set()
    inputs = {"families": json.dumps(FAMILIES), "text": " ".join(characters)}
    try:
        typst.compile(_PROBE, root=FOLDER, font_paths=fonts(), sys_inputs=inputs, pdf_standards="a-2b", timestamp=0)  # type: ignore[call-overload]
    except typst.TypstError:
        half = len(characters) // 2
        return _lacking(characters[:half]) | _lacking(characters[half:]) if half else set(characters)
    return set()
