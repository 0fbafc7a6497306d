"""A region, or a domain, in words."""

from collections.abc import Iterator

from studyengine.formats.input_file import file_name
from studyengine.report.exhibits.volumes.imports import with_origin
from studyengine.report.study import Study
from studyengine.spec.files import MeshFile
from studyengine.spec.sections.volumes.domains import Domain
from studyengine.spec.sections.volumes.regions import PolygonFile, Region, SurfaceFile


def described(study: Study, region: Region) -> str:
    """Such as "inside ore.stl and below 2,900 m"."""
    return study.say.listed(_clauses(study, region))


def _clauses(study: Study, region: Region) -> Iterator[str]:
    say = study.say
    if isinstance(region, Domain):
        yield from _conditions(study, region)
    if region.solid:
        shape = _file(region.solid)
        if region.solid.inner_shells == "united":
            shape = say("{file} (with the shells within it)", file=shape)
        yield say("inside {shape}", shape=shape)
    if isinstance(region.polygon, PolygonFile):
        yield say("within the outline {file}", file=_file(region.polygon))
    elif region.polygon:
        yield say("within an outline of {count:,} vertices", count=len(region.polygon))
    if isinstance(region.long_section, PolygonFile):
        yield say("within {file} on the long section", file=_file(region.long_section))
    elif region.long_section:
        count = len(region.long_section)
        yield say("within an outline of {count:,} vertices on the long section", count=count)
    if region.above is not None:
        yield say("above {boundary}", boundary=_boundary(study, region.above))
    if region.below is not None:
        yield say("below {boundary}", boundary=_boundary(study, region.below))
    for member in region.all_of or ():
        yield _bracketed(study, member)
    if region.any_of:
        either, *others = (_bracketed(study, member) for member in region.any_of)
        for other in others:
            either = say("{one} or {other}", one=either, other=other)
        yield f"({either})" if others and len(region.given) > 1 else either
    for member in region.none_of or ():
        yield say("not {region}", region=_bracketed(study, member))


def _conditions(study: Study, domain: Domain) -> Iterator[str]:
    text = domain.where
    if domain.blocks is not None:
        text = with_origin(study, domain.blocks)
        if domain.where is not None:
            text = study.say("Blocks: {blocks}. Samples: {where}", blocks=text, where=domain.where)
    if text is not None:
        # Its own OR must not seem to reach the clauses beside it.
        is_mixed = {*domain.given} - {"where", "blocks"} and "or" in text.lower().split()
        yield f"({text})" if is_mixed else text


def _bracketed(study: Study, region: Region) -> str:
    is_plain = region.given in (["solid"], ["polygon"], ["long_section"], ["above"], ["below"])
    return described(study, region) if is_plain else f"({described(study, region)})"


def _boundary(study: Study, boundary: float | SurfaceFile) -> str:
    if not isinstance(boundary, SurfaceFile):
        return study.names.lengths([boundary])
    say, file = study.say, _file(boundary)
    return {
        None: file,
        "outside": say("{file} (nowhere beyond its edge)", file=file),
        "inside": say("{file} (and everywhere beyond its edge)", file=file),
        "extend": say("{file} (extended from its edge)", file=file),
    }[boundary.beyond_edge]


def _file(source: MeshFile | PolygonFile) -> str:
    parts = [source.part] if isinstance(source.part, str) else source.part
    name = file_name(source.file)
    return f"{name} [{', '.join(parts)}]" if parts else name
