"""The reviews that are stored with runs, and the fingerprint that a reviewer signs."""

import hashlib
import json
from datetime import UTC, datetime

from sqlmodel import Session, col, select

from studyengine.spec.review_file import NO_REVIEW, SIGNED_LENGTH, ReviewFile, validate_review
from studyengine.spec.root import Spec
from studyengine.spec.yaml_document import Document, read_document
from studyengine.store.catalogue import CATALOGUE, Run, StoredReview
from studyengine.store.reading import StoredRun


def sign_off_fingerprint(run: Run) -> str:
    """All that a signer answers for.

    The run's own fingerprint covers its steps: data, parameters, algorithms and texts. The spec
    adds what no step reads, such as the effective date, the code and the competent person.
    Defaults are left out, so that a release with a new key undoes no signature.
    """
    spec = Spec.model_validate(json.loads(run.resolved_spec))
    said = spec.model_dump(exclude_defaults=True, exclude={"study": {"language"}})
    whole = json.dumps([run.fingerprint, said], default=str)
    return hashlib.sha256(whole.encode()).hexdigest()[:SIGNED_LENGTH]


def add_review(session: Session, number: int, document: Document) -> None:
    """As a new revision, unless the run's last says the same."""
    mine = select(StoredReview).where(StoredReview.run == number)
    last = session.exec(mine.order_by(col(StoredReview.revision).desc())).first()
    if last and last.text == document.text:
        return
    session.add(
        StoredReview(
            run=number,
            revision=last.revision + 1 if last else 1,
            created=datetime.now(UTC).replace(tzinfo=None, microsecond=0),
            name=document.name,
            text=document.text,
        )
    )


def review_of(run: StoredRun) -> ReviewFile:
    last = (
        f"SELECT name, text FROM {CATALOGUE}.reviews WHERE run = ? ORDER BY revision DESC LIMIT 1"
    )
    found = run.query(last, [run.record.number]).to_pylist()
    return _read(**found[0]) if found else NO_REVIEW


def signed_fingerprints(session: Session) -> set[str]:
    """Those that were ever signed, in any revision of any run's review."""
    files = session.exec(select(StoredReview.name, StoredReview.text).distinct()).all()
    return {it.fingerprint for name, text in files for it in _read(name, text).sign_offs}


def _read(name: str, text: str) -> ReviewFile:
    return validate_review(read_document(name, text.encode()))
