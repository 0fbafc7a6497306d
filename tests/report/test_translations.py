"""Every language has all the wording, and no other."""

import re
import string
from collections import Counter

import pytest

from studyengine.report.language import Language, catalogue, catalogue_files
from studyengine.resources import TEMPLATES
from tests.translations import as_yaml, missing, wording

LANGUAGES = sorted(folder.name for folder in (TEMPLATES / "translations").iterdir())
each_language = pytest.mark.parametrize("language", LANGUAGES)


def placeholders(text):
    """The values shown, with their formats. A language may make more words agree with a number."""
    shown = set()
    for _, name, form, _ in string.Formatter().parse(text):
        if name is not None and "|" not in form:
            shown.add((name, form))
        elif name is not None and "#" in form:
            assert [part.count("#") for part in form.split("|")] == [1, 1], text
            shown.add((name, ""))
    return shown


def names(text):
    return {name for _, name, _, _ in string.Formatter().parse(text)} - {None}


@each_language
def test_nothing_lacks_a_translation(language):
    lacking = missing(language)
    assert not lacking, f"Add to templates/translations/{language}:\n{as_yaml(lacking)}"


@each_language
def test_no_translation_is_unused(language):
    files = catalogue_files(language)
    current = (text for file in files if file.name != "stored.yaml" for text in files[file])
    assert [text for text in current if text not in wording()] == []


@each_language
def test_nothing_is_translated_twice(language):
    counts = Counter(text for file in catalogue_files(language).values() for text in file)
    assert [text for text, count in counts.items() if count > 1] == []


@each_language
def test_translations_show_the_same_values(language):
    for english, text in catalogue(language).items():
        assert text.strip(), english
        assert (names(text), placeholders(text)) == (names(english), placeholders(english)), english


def test_wording_is_found_however_it_reaches_the_report():
    assert {
        "Mineral Resource estimate",
        "Run {run:d}, fingerprint {print}",  # the workbook's
        "The point of reference is the rock in place.",  # a code's note
        "Sources of uncertainty",  # an item of a checklist
        "Reversed interval",  # a kind, passed on through three functions
        "The blank has {value:g} of {variable}, over the limit of {limit:g}.",  # set by a loop
    } <= wording().keys()


def test_templates_have_no_wording_of_their_own():
    for file in (TEMPLATES / "html").glob("*.html"):
        page = re.sub(r"\{\{.*?\}\}|\{%.*?%\}", "", file.read_text(encoding="utf-8"))
        assert not re.findall(r'\b(?:alt|title|aria-label|lang)="[^"]+"', page), file.name
        assert not re.findall(r"[A-Za-z]+", re.sub(r"<[^>]*>", "", page)), file.name
    for file in (TEMPLATES / "pdf").glob("*.typ"):
        source = re.sub(r"//.*|#let (serif|sans|mono) .*", "", file.read_text(encoding="utf-8"))
        strings = re.findall(r'"([^"\n]*)"', source)
        assert not [it for it in strings if re.search(r"^[A-Z]|[a-z] [a-z]", it)], file.name
        assert not re.findall(r"\[\s*[A-Za-z][^\]]*\]", source), file.name


@pytest.mark.parametrize(
    ("last", "joined"),
    [("Indicado", "e"), ("hidrotermal", "e"), ("índice", "e"), ("hierro", "y"), ("oro", "y")],
)
def test_spanish_and_changes_before_its_own_sound(last, joined):
    assert Language("es").listed(["Cu", "Mo", last]) == f"Cu, Mo {joined} {last}"


@pytest.mark.parametrize(("other", "joined"), [("oro", "u"), ("Óxidos", "u"), ("plata", "o")])
def test_spanish_or_changes_before_its_own_sound(other, joined):
    assert Language("es")("{one} or {other}", one="y o", other=other) == f"y o {joined} {other}"


def test_spanish_verbs_agree_with_the_count():
    left_out = "{count:# row was|# rows were} left out: {reason}"
    said = [Language("es")(left_out, count=count, reason="x") for count in (1, 1200)]
    assert said == ["Se excluyó 1 fila: x", "Se excluyeron 1.200 filas: x"]
