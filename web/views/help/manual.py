"""The manual's Markdown, as HTML and as text to search."""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

CONTENTS = "index"
FOR_DEVELOPERS = ("architecture", "speed")
"""Not in the wheel, and so not served from a checkout either."""

IN_THE_WHEEL = Path(__file__).parent / "docs"
FOLDER = IN_THE_WHEEL if IN_THE_WHEEL.is_dir() else Path(__file__).parents[3] / "docs"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass
class Section:
    level: int
    title: str
    anchor: str
    text: str = ""


@dataclass(frozen=True)
class Page:
    name: str
    sections: list[Section]
    html: Markup

    @property
    def title(self) -> str:
        return self.sections[0].title


@cache
def names() -> list[str]:
    """Such as `guides/builder`."""
    return [name for name in _files(".md") if name not in FOR_DEVELOPERS]


@cache
def pictures() -> list[str]:
    return _files(".png")


def _files(suffix: str) -> list[str]:
    return sorted(path.relative_to(FOLDER).as_posix().removesuffix(suffix) for path in FOLDER.rglob(f"*{suffix}"))


@cache
def page_named(name: str) -> Page:
    return render(name, (FOLDER / f"{name}.md").read_text(encoding="utf-8"))


def render(name: str, source: str) -> Page:
    tokens = _MARKDOWN.parse(source)
    sections = _sections(tokens)
    laid_out, heading = [], ""
    for place, token in enumerate(tokens):
        if token.type == "heading_open":
            heading = _text(tokens[place + 1])
        if style := token.attrs.pop("style", None):
            # A column's alignment. The content security policy allows no inline style.
            token.attrSet("class", str(style).removeprefix("text-align:"))
        if token.children:
            token.children = _relinked(name, token.children)
        # What scrolls sideways must be within reach of the keyboard.
        if token.type == "table_open":
            opening = Markup('<div class="scroll" tabindex="0" role="region" aria-label="{}">').format(heading)
            laid_out += [_html(opening), token]
        elif token.type == "table_close":
            laid_out += [token, _html("</div>")]
        elif token.type in ("fence", "code_block"):
            laid_out.append(_html(Markup('<pre tabindex="0"><code>{}</code></pre>').format(token.content)))
        else:
            laid_out.append(token)
    return Page(name, sections, Markup(_MARKDOWN.renderer.render(laid_out, _MARKDOWN.options, {})))


def _html(markup: str) -> Token:
    # A plain string, since `Markup` would escape what the renderer adds it to.
    return Token("html_inline", "", 0, content=str(markup))


def _text(token: Token) -> str:
    if token.children is None:
        return token.content
    return "".join(" " if child.type.endswith("break") else child.content for child in token.children)


def _sections(tokens: list[Token]) -> list[Section]:
    """Also gives each heading the anchor that GitHub gives it, so that a link works in both places."""
    sections: list[Section] = []
    taken: set[str] = set()
    for place, token in enumerate(tokens):
        if token.type == "heading_open":
            title = _text(tokens[place + 1])
            anchor = slug = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
            repeats = 0
            while anchor in taken:
                repeats += 1
                anchor = f"{slug}-{repeats}"
            taken.add(anchor)
            token.attrSet("id", anchor)
            sections.append(Section(int(token.tag[1]), title, anchor))
        elif sections and token.content and tokens[place - 1].type != "heading_open":
            sections[-1].text += " ".join(_text(token).split()) + " "
    return sections


def _relinked(name: str, tokens: list[Token]) -> list[Token]:
    """Links stay relative, and lose their `.md`. One to a page that is not served says where that page is."""
    kept, elsewhere = [], None
    for token in tokens:
        if token.type == "link_open":
            link = urlsplit(str(token.attrs["href"]))
            if link.path.endswith(".md") and not link.netloc:
                path = link.path.removesuffix(".md")
                target = posixpath.normpath(posixpath.join(posixpath.dirname(name), path))
                if target in FOR_DEVELOPERS:
                    elsewhere = target
                    continue
                if target == CONTENTS:
                    path = path.removesuffix(CONTENTS) or "./"
                token.attrSet("href", link._replace(path=path).geturl())
        elif token.type == "link_close" and elsewhere:
            token, elsewhere = Token("text", "", 0, content=f" (docs/{elsewhere}.md in the source code)"), None
        kept.append(token)
    return kept
