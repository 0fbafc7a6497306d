"""`fit` changes the models in a spec's file, and nothing else."""

import codecs

import pytest

import studyengine
from studyengine.spec.loading import load_spec
from studyengine.spec.rewriting.models import with_models
from studyengine.spec.sections.variography.models import VariogramModel
from tests.forking import command
from tests.studies import HEAD, POINTS

START = HEAD + POINTS + "variables: {cu: {column: cu, unit: ppm}, au: {column: au, unit: ppm}}\n"
LAGS = "experimental: {lag: 1, lags: 5, directions: {all: {azimuth: 0, tolerance: 90}}}"
MODEL = VariogramModel(nugget=1e-05, structures=[{"type": "cubic", "sill": 2, "ranges": 30}])
STRUCTURE = "{type: cubic, sill: 2, ranges: 30}"
BEFORE = f"""{START}variograms:   # año 2026
  cu:
    model:  # según el geólogo
      # two were too many
      fit:
      - cubic   # smooth

    # the lags
    variable: cu
    {LAGS}
  both:
    each_variable: [au]
    {LAGS}
    model: {{fit: [cubic]}}   # all alike

# the end"""
AFTER = f"""{START}variograms:   # año 2026
  cu:
    model:  # según el geólogo
      # two were too many
      # smooth
      nugget: 1e-05
      structures:
        - {STRUCTURE}

    # the lags
    variable: cu
    {LAGS}
  both:
    each_variable: [au]
    {LAGS}
    model: {{fit: [cubic]}}   # all alike
  au_both:
    model:
      nugget: 1e-05
      structures:
        - {STRUCTURE}

# the end"""


def rewritten(study, content):
    study.spec.write_bytes(content)
    loaded = load_spec(study.spec)
    names = [name for name, it in loaded.spec.variograms.items() if it.model and it.model.fit]
    return with_models(loaded, content, dict.fromkeys(names, MODEL))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_comments_layout_encoding_and_line_endings_are_kept(study, mark, encoding, ending):
    before, after = (mark + it.replace("\n", ending).encode(encoding) for it in (BEFORE, AFTER))
    assert rewritten(study, before) == after


@pytest.mark.parametrize(
    "section",
    [
        "{a: {variable: cu, LAGS, model: {fit: # kept\n  [cubic]}}}",
        "{a: {each_variable: [cu, au], LAGS, model: {fit: [cubic]}}, } # kept",
        "\n a: &a {variable: cu, LAGS, model: {fit: [cubic]}}\n b: *a # kept",
        "\n a: &a {variable: cu, LAGS, FIT}\n b:\n  <<: *a # kept\n  variable: au",
        "\n a:\n  variable: cu\n  LAGS\n  model: &m # kept\n   fit: [cubic]\n"
        " b: {variable: au, LAGS, model: *m}",
        "\n 'a: 1': {each_variable: [cu, au], LAGS, FIT}\n 'au_a: 1':\n  sources: channels # kept",
    ],
)
def test_brackets_aliases_merges_and_families(study, section):
    text = f"{START}variograms: {section}".replace("LAGS", LAGS).replace(
        "FIT", "model: {fit: [cubic]}"
    )
    study.spec.write_bytes(content := rewritten(study, text.encode()))
    assert all(it.model == MODEL for it in studyengine.load_spec(study.spec).variograms.values())
    assert content.count(b"# kept") == 1


def test_an_anchor_that_would_be_lost_stops_the_writing(study):
    text = f"""{START}variograms:
  cu: {{variable: cu, {LAGS}, model: {{fit: [cubic], rotation: &strike {{azimuth: 30}}}}}}
searches: {{near: {{radii: [2, 1], rotation: *strike}}}}"""
    with pytest.raises(studyengine.StudyError, match=r"(?s)&anchor.*cu: {model: {nugget"):
        rewritten(study, text.encode())


def test_a_spec_that_was_edited_meanwhile_is_left_alone(study):
    study.spec.write_bytes(BEFORE.encode())
    with pytest.raises(studyengine.StudyError, match="changed during the fit"):
        with_models(load_spec(study.spec), BEFORE.encode() + b"!", {"cu": MODEL})


def test_the_command_writes_the_spec_alone_and_keeps_its_permissions(study):
    study.estimate().edit(
        "nugget: 0.02, structures: [{type: spherical, sill: 0.1, ranges: 60}]", "fit: [cubic]"
    )
    study.spec.chmod(0o640)
    mode = study.spec.stat().st_mode
    answer = command("fit", study.folder)
    assert answer.returncode == 0
    assert answer.stdout.splitlines()[-1].strip() in study.spec.read_text(encoding="utf-8")
    assert "The points of the variogram cu do not level off" in answer.stderr
    assert sorted(it.name for it in study.folder.iterdir()) == ["points.csv", "study.yaml"]
    assert study.spec.stat().st_mode == mode
