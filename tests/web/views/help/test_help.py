"""The manual as a reader meets it."""

import re

from tests.support.deciding import release
from web.views.help.manual import render
from web.views.help.searching import search


def topic(html):
    return re.search(r'<a href="([^"]*)"[^>]*>Help for this page', html)[1]


def terms(html):
    return re.findall(r'href="/help/glossary#([^"]*)"', html)


def test_headings_get_githubs_anchors():
    page = render("a", "# The yard's key\n## Cut-ups, `lot.use` & 3A\n## Rules\n## Rules\n```\n# no heading\n```")
    assert [each.anchor for each in page.sections] == ["the-yards-key", "cut-ups-lotuse--3a", "rules", "rules-1"]
    assert '<h2 id="rules-1">' in page.html


def test_raw_html_is_shown_as_text_and_nothing_is_styled_inline():
    html = render("a", '# "A"\n<script>x</script> [a](javascript:x)\n\n| n |\n|--:|\n| 1 |\n```\n<b>\n```').html
    assert re.findall(r"<script|<a |style=|<b>", html) == []
    assert 'aria-label="&#34;A&#34;"><table>' in html
    assert '<td class="right">1</td>' in html


def test_links_lead_to_served_pages_or_say_where_the_page_is():
    html = render("guides/a", "# A\n[1](../rules.md#verdicts) [2](../index.md) [Speed](../speed.md)").html
    assert re.findall(r'href="([^"]*)"', html) == ["../rules#verdicts", "../"]
    assert "Speed (docs/speed.md in the source code)" in html


def test_the_search_needs_every_word_and_puts_a_terms_meaning_first():
    assert (search("Concession")[0].page.name, search("Concession")[0].section.anchor) == ("glossary", "concession")
    assert search("restore backup")[0].section.anchor == "restore-a-backup"
    assert "rule-reference" in {hit.page.name for hit in search("tolerance_c")}
    assert search("restore zeppelin") == search(" ? ") == search("(*[\\") == []


def test_the_manual_is_read_before_signing_in_and_nothing_else_is_served(empty, visit):
    visitor = visit(empty)
    assert 'href="/help/"' in visitor.text("/sign-in")
    assert "The Hullbook manual</h1>" in visitor.text("/help/")
    with visitor.get("/help/guides/today.png") as picture:
        assert picture.data.startswith(b"\x89PNG")
    assert 'href="/help/seals#take-a-seal"' in visitor.text("/help/search?q=seal")
    assert "<b>" not in visitor.text("/help/search?q=<b>")
    for path in ("architecture", "guides/screenshots.py", "guides", "../README", "../docs/guides/today.png", "a.png"):
        assert visitor.get(f"/help/{path}").status_code == 404
    page = visitor.get("/help/rules", headers={"Accept-Language": "id"}).text
    assert all(part in page for part in ('<html lang="id"', 'class="manual" lang="en"', "Cari di panduan"))
    assert "/records/rulebooks" not in page


def test_pages_link_to_their_topic_and_terms_but_the_logging_screen_has_no_terms(bench, visit):
    qa = visit(bench, "qa")
    assert topic(qa.text("/")) == "/help/first-hull#set-up-the-yard"
    assert topic(qa.text("/records/lots")) == "/help/materials#record-a-delivery"
    bench.mould("H1", temp_bow_c="270")
    assert terms(qa.text("/hulls/H1")) == ["held", "verdict", "hold", "nonconformity"]
    assert (topic(page := qa.text("/log")), terms(page)) == ("/help/guides/builder#log-a-hull", [])


def test_a_yard_without_a_class_reaches_its_rules_from_its_settings_and_from_help(empty, visit):
    empty.enter("types", type="T", process="rotomoulded", standards="own")
    qa, links = visit(empty, "qa"), r'href="(/rules|/records/rulebooks)"'
    assert re.findall(links, qa.text("/records")) == []
    for path in ("/records/settings", "/help/"):
        assert re.findall(links, qa.text(path)) == ["/rules", "/records/rulebooks"]
    assert "tolerance_c = 5" in qa.text("/rules")


def test_the_button_that_takes_a_release_back_says_so(bench, visit):
    bench.mould("H1")
    release(bench, "H1")
    qa, path = visit(bench, "qa"), "/records/releases/H1/take-back"
    assert '<button class="danger">Take the release back</button>' in qa.text(path)
