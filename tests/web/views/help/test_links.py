"""No link within the manual, or into it, is broken."""

import re
import tomllib
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

from markdown_it import MarkdownIt

from qms.storage.kinds import kinds
from tests.browser.tour import AFTER_A_STEP, PAGES
from tests.support.visitors import make_app
from web.views.help import manual
from web.views.help.topics import OF_KINDS, OF_PAGES, TERMS, topic_of

ROOT = Path(__file__).parents[4]


@cache
def anchors(path):
    if path.is_relative_to(manual.FOLDER):
        page = manual.page_named(path.relative_to(manual.FOLDER).with_suffix("").as_posix())
    else:
        page = manual.render("", path.read_text(encoding="utf-8"))
    return {section.anchor for section in page.sections}


def broken_links(path):
    for block in MarkdownIt().enable("table").parse(path.read_text(encoding="utf-8")):
        for token in block.children or ():
            written = token.attrs.get("href") or token.attrs.get("src")
            if written and not (link := urlsplit(written)).scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                if not target.exists() or (link.fragment and unquote(link.fragment) not in anchors(target)):
                    yield written


def exists(topic):
    name, _hash, anchor = topic.partition("#")
    return name in manual.names() and anchor in ("", *(each.anchor for each in manual.page_named(name).sections))


def in_sources(pattern):
    paths = [path for suffix in ("html", "py") for path in (ROOT / "web").rglob(f"*.{suffix}")]
    return {found for path in paths for found in re.findall(pattern, path.read_text(encoding="utf-8"))}


def test_the_manual_and_the_readme_have_no_broken_link():
    paths = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    assert len(paths) > 30
    assert [(path.name, link) for path in paths for link in broken_links(path)] == []


def test_a_broken_link_anchor_or_picture_is_found(tmp_path):
    (tmp_path / "a.md").write_text("# A\n[1](#a) [2](a.md#a) [3](#b) [4](b.md) [5](a.md#c) ![6](d.png)")
    assert list(broken_links(tmp_path / "a.md")) == ["#b", "b.md", "a.md#c", "d.png"]


def test_every_link_of_the_served_manual_is_served_too():
    served = {f"/help/{name}.png" for name in manual.pictures()} | {"/help/"}
    links = {
        urljoin(f"/help/{name}", link)
        for name in manual.names()
        for link in re.findall(r'<(?:a href|img src)="([^"]*)"', manual.page_named(name).html)
        if not urlsplit(link).scheme
    }
    assert len(links) > 50
    assert [link for link in links - served if not exists(link.removeprefix("/help/"))] == []


def test_every_topic_and_term_that_a_page_names_exists():
    written = in_sources(r"""(?:help_url\(|own_topic = )["']([^"']+)["']""")
    assert "first-hull#set-up-the-yard" in written
    topics = {*OF_PAGES.values(), *OF_KINDS.values(), *written, *(f"glossary#{term}" for term in TERMS)}
    assert [topic for topic in topics if not exists(topic)] == []


def test_the_templates_use_just_the_terms_that_are_declared():
    calls = re.sub(r"applies\([^)]*\)", "", " ".join(in_sources(r"parts\.terms\((.*?)\) }}")))
    assert set(re.findall(r'"([^"]+)"', calls)) == set(TERMS)


def test_every_page_of_the_tour_and_every_kind_has_a_topic(empty):
    app = make_app(empty)
    toured = [app.url_map.bind("").match(urlsplit(path).path) for paths in PAGES.values() for path in paths]
    pages = {(endpoint, values.get("kind_name")) for endpoint, values in toured if not endpoint.startswith("help.")}
    pages |= {(endpoint, None) for endpoint in AFTER_A_STEP}
    assert [page for page in pages if not exists(topic_of(*page) or "")] == []
    assert set(OF_KINDS) == set(kinds())
    assert set(OF_PAGES) - {*app.view_functions, *app.blueprints} == set()


def test_the_wheel_puts_the_manual_where_help_looks_and_leaves_out_what_help_does():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"]["targets"]
    assert ROOT / wheel["wheel"]["sources"]["docs"] == manual.IN_THE_WHEEL
    left_out = {path for path in wheel["wheel"]["exclude"] if path.endswith(".md")}
    assert left_out == {f"/docs/{name}.md" for name in manual.FOR_DEVELOPERS}
