"""Domains: the volumes that are estimated apart."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from studyengine.faults import Fault, SpecPath
from studyengine.spec.columns import POSITION_COLUMNS
from studyengine.spec.expressions import Expression, columns_in, enclosed, expression_faults
from studyengine.spec.sections.volumes.regions import Region

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

ALL = "all"  # the one domain of a study that defines none


def is_negated(path: SpecPath) -> bool:
    """Of a part, by its path within its domain."""
    return path.count("none_of") % 2 == 1


def opposite(condition: str) -> str:
    return f"NOT {enclosed(condition)}"


def _turned(parts: Iterable[tuple[SpecPath, "Domain"]]) -> dict[str, SpecPath]:
    return {
        opposite(part.where) if is_negated(path) else part.where: (*path, "where")
        for path, part in parts
        if part.where is not None
    }


class Domain(Region):
    """The samples and blocks that meet every key given."""

    where: Expression | None = None
    """A condition on the samples, such as zone = 'oxide'. Blocks need 'blocks' beside it, or the
    study's domain_model. One on an assay, such as cu >= 0.3, is met by the samples where the other
    holes predict it, except in zones of blastholes."""
    blocks: Expression | None = None
    """A condition on imported columns, such as rock = 'MV'. Samples take the domain of the block
    that holds them, unless 'where' is given too."""

    @property
    def is_one_solid(self) -> bool:
        return self.given == ["solid"]

    @property
    def conditions(self) -> dict[str, SpecPath]:
        """Its conditions on samples.

        One under `none_of` is turned round. It is the rock that the domain keeps that must be
        modelled, or the domain would take all the ground that no log reaches.
        """
        return _turned(self.parts())

    @property
    def logged(self) -> dict[str, SpecPath]:
        """Those of them that only a domain model can carry to the blocks."""
        return _turned((path, part) for path, part in self.parts() if part.blocks is None)

    @property
    def is_one_condition(self) -> bool:
        return len(self.logged) == 1 and all(
            part.given in (["where"], ["none_of"]) for _, part in self.parts()
        )

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from super().conflicts(spec)
        if self.where is not None:
            yield from expression_faults(self.where, spec.sample_columns, "BOOLEAN", ("where",))
            if spec.block_model and self.blocks is None and not spec.domain_model:
                yield Fault(
                    "a condition on samples cannot tell which blocks are in the domain",
                    "Add a section such as domain_model: {method: nearest_sample, max_distance: "
                    "50}, or a condition on imported 'blocks', or define the domain by a 'solid'.",
                    path=("where",),
                )
        if self.blocks is not None:
            imported = spec.block_model.columns if spec.block_model else {}
            columns = {**imported, **POSITION_COLUMNS}
            faults = list(expression_faults(self.blocks, columns, "BOOLEAN", ("blocks",)))
            if imported and faults:
                yield from faults
            elif not {name.lower() for name in imported} & {*columns_in(self.blocks)}:
                remedy = "Import one under block_model.imports, and test it: rock = 'MV'."
                yield Fault("this reads no imported column", remedy, path=("blocks",))
