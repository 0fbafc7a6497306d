"""What a variogram's values are, in words and as the level at which pairs are unrelated."""

from studyengine.report.study import Study
from studyengine.spec.sections.variography.experimental import Indicator


def measure_of(study: Study, name: str) -> str:
    experimental = study.spec.variograms[name].experimental
    return experimental.measure if experimental else "variogram"


def measure_label(study: Study, name: str) -> str:
    say = study.say
    return {
        "correlogram": say("1 − correlation"),
        "pairwise_relative": say("Pairwise relative γ"),
        "madogram": say("Madogram"),
    }.get(measure_of(study, name), "γ")


def subject_title(study: Study, name: str, *variables: str) -> str:
    """Such as "Cu ≥ 0.3 · Oxide", with the spec's name only where nothing else tells it apart."""
    say, names, variograms = study.say, study.names, study.spec.variograms
    variogram = variograms[name]
    text = say.listed(map(names.variable, variables or variogram.names))
    transform = variogram.transform
    if isinstance(transform, Indicator):
        text = f"{text} ≥ {say.exact(transform.indicator)}"
    elif transform:
        text = say("{variable} scores", variable=text)
    text = names.in_domain(text, variogram.domain)
    if variogram.within_domains:
        text = say("{subject}, within domains", subject=text)
    alike = sum(
        it.names == variogram.names
        and (it.domain, it.transform) == (variogram.domain, transform)
        and bool(it.within_domains) == bool(variogram.within_domains)
        and measure_of(study, key) == measure_of(study, name)
        for key, it in variograms.items()
    )
    return text if alike == 1 else f"{text} ({name})"


def plateau_label(study: Study, name: str) -> str:
    say = study.say
    return (
        say("No correlation") if measure_of(study, name) == "correlogram" else say("Data variance")
    )


def plateau(study: Study, name: str, variable: str) -> float | None:
    """The variance of the data, where the measure has it as its sill."""
    if measure_of(study, name) == "correlogram":
        return 1.0
    sills = study.rows("variogram_sills", variogram=name, variable=variable)
    return sills[0]["variance"] if sills and measure_of(study, name) == "variogram" else None
