"""What it takes to repeat the run: its files, its software and its spec."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Facts, Heading, Listing
from studyengine.report.study import Study


def section(study: Study) -> Iterator[Block]:
    say, run, record = study.say, study.run, study.run.record
    yield Heading(say("Provenance"), 1)
    yield Heading(say("Run"))
    software = ", ".join(f"{name}\u00a0{version}" for name, version in run.versions.items())
    reused = sum(step.reused for step in run.steps)
    yield Facts(
        [
            (
                say("Run"),
                f"{record.number} · {say.date(record.created)}, {record.created:%H:%M} UTC",
            ),
            (say("Fingerprint"), record.fingerprint),
            (say("Sign-off fingerprint"), study.sign_off_fingerprint),
            (say("Git commit"), record.git_commit or say("None")),
            *([(say("Spec and inputs"), _git_state(study))] if record.git_commit else []),
            (
                say("Steps"),
                say("{all}, of which {reused} were reused", all=len(run.steps), reused=reused),
            ),
            (say("Software"), software),
        ]
    )
    yield Heading(say("Specification: {file}", file=record.spec_name))
    yield Listing(record.spec_text.rstrip(), numbered=True)


def _git_state(study: Study) -> str:
    if study.run.record.git_dirty:
        return study.say("Changed since that commit, or not in it")
    return study.say("As in that commit")
