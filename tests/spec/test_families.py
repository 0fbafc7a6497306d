import pytest

import studyengine
from studyengine.spec.loading import validate
from studyengine.spec.yaml_document import read_document
from tests.studies import HEAD, POINTS

MODEL = "model: {nugget: 1, structures: [{type: spherical, sill: 1, ranges: 9}]}"
COMMON = f"""{HEAD}{POINTS}
variables: {{cu: {{column: cu, unit: "%"}}, au: {{column: au, unit: g/t}}}}
domains: {{007: {{where: x < 0}}, east: {{where: x >= 0}}}}
searches: {{near: {{radii: 5}}}}
"""
SHORT = f"""
capping: {{cu: {{each_domain: 3, east: 2}}}}
variograms:
  au_east_main: {{{MODEL.replace("9", "7")}}}
  main:
    each_variable: [cu, au]
    each_domain: [007, east]
    {MODEL}
estimators:
  ok: {{each_variable: [cu, au], method: ordinary_kriging, variogram: main, discretization: [1, 1]}}
  au_ok: {{domains: {{east: {{passes: [near]}}}}}}
cross_validations: {{test: {{estimator: ok, leave_out: sample}}}}
"""
LONG = f"""
capping: {{cu: {{007: 3, east: 2}}}}
variograms:
  cu_007_main: {{variable: cu, domain: 007, {MODEL}}}
  cu_east_main: {{variable: cu, domain: east, {MODEL}}}
  au_007_main: {{variable: au, domain: 007, {MODEL}}}
  au_east_main: {{variable: au, domain: east, {MODEL.replace("9", "7")}}}
estimators:
  cu_ok:
    variable: cu
    method: ordinary_kriging
    discretization: [1, 1]
    domains: {{007: {{variogram: cu_007_main}}, east: {{variogram: cu_east_main}}}}
  au_ok:
    variable: au
    method: ordinary_kriging
    discretization: [1, 1]
    domains: {{east: {{variogram: au_east_main, passes: [near]}}}}
cross_validations:
  cu_test: {{estimator: cu_ok, leave_out: sample}}
  au_test: {{estimator: au_ok, leave_out: sample}}
"""


def load(text):
    return validate(read_document("study.yaml", (COMMON + text).encode()))


def test_families_mean_the_same_as_writing_everything_out():
    short, long = load(SHORT), load(LONG)
    assert short.model_dump() == long.model_dump()
    assert list(short.variograms) == list(long.variograms)


def test_a_family_of_variables_alone_serves_every_domain():
    spec = load(SHORT.replace("    each_domain: [007, east]\n", "").replace("au_east_", "au_"))
    by_domain = spec.estimators["au_ok"].by_domain(spec.domain_names)
    assert {name: it.variogram for name, it in by_domain.items()} == {"east": "au_main"}
    assert spec.estimators["cu_ok"].variogram == "cu_main"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("discretization", "discretisation", "Did you mean 'discretization'"),
        ("[007, east]", "[007, east, eats]", "Did you mean 'east'"),
        ("[007, east]", "[east]", "no variogram named 'cu_007_main'"),
        ("ok: {each", "ok: {variable: cu, each", "both given"),
    ],
)
def test_a_slip_in_a_family_is_one_fault_on_its_own_line(old, new, words):
    with pytest.raises(studyengine.StudyError) as caught:
        load(SHORT.replace(old, new))
    (fault,) = caught.value.faults
    assert words in str(fault)
    assert "each_" in (COMMON + SHORT).split("\n")[fault.line - 1]
