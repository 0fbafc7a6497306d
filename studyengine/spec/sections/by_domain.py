"""A value that is either the same everywhere, or given for each domain."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, TypeVar

from pydantic import Discriminator, Tag

from studyengine.faults import Fault, SpecPath, listed
from studyengine.spec.base import DomainName

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

Value = TypeVar("Value")

ByDomain = Annotated[
    Annotated[Value, Tag("everywhere")] | Annotated[dict[DomainName, Value], Tag("by domain")],
    Discriminator(lambda value: "by domain" if isinstance(value, dict) else "everywhere"),
]


def in_domain(value: Value | Mapping[str, Value], domain: str) -> Value:
    return value[domain] if isinstance(value, Mapping) else value


def lacking_domains(spec: "Spec", value: object, path: SpecPath) -> Iterator[Fault]:
    if isinstance(value, dict) and (lacking := [d for d in spec.domain_names if d not in value]):
        message = f"there is no value for {listed(lacking)}"
        yield Fault(message, "Give one for every domain, or one number for all.", path=path)
