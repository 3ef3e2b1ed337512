"""The catalogues against the source, and the tool that keeps them in line."""

import ast
import shutil
from string import Formatter

import pytest

from web.translations.catalogue import TRANSLATED, compiled, path_of, read
from web.translations.sources import ROOT, messages
from web.translations.updating import fits, update


@pytest.mark.parametrize("code", TRANSLATED)
def test_every_message_is_translated(code):
    done = {message.id for message in read(path_of(code)) if message.string and not message.fuzzy}
    lacking = [f"{files[0]}: {text}" for text, files in messages().items() if text not in done]
    assert not lacking, "Run `make translations`, and translate:\n" + "\n".join(lacking)


@pytest.mark.parametrize("code", TRANSLATED)
def test_a_translation_has_the_placeholders_and_markup_of_its_source(code):
    translated = [message for message in read(path_of(code)) if message.id and message.string]
    assert len(translated) > 1000
    assert [message.id for message in translated if not fits(message.id, message.string)] == []


@pytest.mark.parametrize(
    "translation",
    [
        "{hull} ditahan",
        "{hull} {count} {count} ditahan",
        "{lambung} {count} ditahan",
        "{hull.key} {count} ditahan",
        "{hull} {count} ditahan {",
        "{hull} {count} % ditahan",
        "<b>{hull}</b> {count} ditahan",
        '{hull} {count} "ditahan"',
    ],
)
def test_a_translation_that_would_break_a_page_does_not_fit(translation):
    assert fits("{count} held: {hull}", "{hull} {count} ditahan")
    assert not fits("{count} held: {hull}", translation)


@pytest.mark.parametrize("code", TRANSLATED)
@pytest.mark.parametrize(
    "words", [("Pass", "Fail", "Missing"), ("Ready", "Held", "Incomplete", "Released", "Scrapped", "History")]
)
def test_verdicts_and_statuses_share_no_word(code, words):
    used = [part for word in words for part in compiled(code).gettext(word).lower().split()]
    assert len(set(used)) == len(used)
    assert not set(used) & {word.lower() for word in words}


def test_an_update_adds_new_messages_keeps_translations_and_drops_the_rest(tmp_path):
    sources = {
        "qms/a.py": '_("Pass")\nText("Lot {lot} " "is wet", lot=lot)\n_(name)\nprint("Unmarked")',
        "web/a.html": "{{ _('%(count)s oars', count=2) }}",
        "seeds/a.toml": '[rules.x]\ntitle = "Oars"\nclause = "1.2"\nitems = [{title = "Rowlocks"}]',
    }
    for name, source in sources.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(source)
    catalogue = shutil.copy(path_of("id"), tmp_path / "messages.po")
    lacking = update(catalogue, messages(tmp_path))
    assert lacking == ["%(count)s oars", "Lot {lot} is wet", "Oars", "Rowlocks"]
    assert {m.id: m.string for m in read(catalogue) if m.id} == dict.fromkeys(lacking, "") | {"Pass": "Lulus"}


def test_each_message_is_given_only_the_values_that_it_names():
    """A misspelt keyword would fail only when that one message is shown."""
    wrong = []
    for path in (path for package in ("qms", "web", "seeds", "cli") for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(ast.Name("_" | "Text"), [ast.Constant(str(message))], keywords):
                    named = {name for _text, name, _form, _kind in Formatter().parse(message)}
                    wrong += [(path.name, each.arg) for each in keywords if each.arg and each.arg not in named]
    assert wrong == []
