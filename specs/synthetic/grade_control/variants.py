"""The example's study, made to fit another pit."""

from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from synthetic.grade_control import database
from synthetic.grade_control.geology import ZONES, Pit

EXAMPLE = Path(__file__).parents[2] / "grade-control"


def spec_of(pit: Pit) -> dict[str, Any]:
    absent = set(ZONES) - set(pit.zone_names)
    spec: dict[str, Any] = _without(YAML(typ="safe").load(EXAMPLE / "study.yaml"), absent)
    spec["domains"][ZONES[-1]]["where"] = "cut NOTNULL"  # all the rest, whichever those are
    zones = spec["contact_simulations"]["zones"]
    zones["tree"] = [zones["tree"]] if pit.zones == 1 else zones["tree"]
    spec["block_model"]["count"] = [
        *(it + step * (pit.benches - 1) for it, step in zip(pit.blocks, pit.setback, strict=True)),
        pit.benches,
    ]
    return spec


def lighten(spec: dict[str, Any], realizations: int, lines: int) -> None:
    spec["imputations"]["coarse"]["realizations"] = realizations
    for entry in (spec["contact_simulations"]["zones"], spec["simulations"]["cut_cascade"]):
        entry |= {"realizations": realizations, "lines": lines}


def _without(node: Any, zones: set[str], key: str = "") -> Any:
    if isinstance(node, dict):
        return {name: _without(it, zones, name) for name, it in node.items() if name not in zones}
    if not isinstance(node, list):
        return node
    kept = [_without(it, zones, key) for it in node if not (isinstance(it, str) and it in zones)]
    kept = [it for it in kept if it != []]
    return kept[0] if key == "tree" and len(kept) == 1 else kept


def write_study(folder: Path, pit: Pit, spec: dict[str, Any]) -> Path:
    (folder / "data").mkdir()
    database.write(folder / "data", pit, with_truth=False)
    YAML().dump(spec, folder / "study.yaml")
    return folder / "study.yaml"
