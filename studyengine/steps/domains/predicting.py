"""Domains drawn on grade: each sample takes the domain that the other holes predict for it.

Sorted by their own assays, a shell's samples would all be rich, though its blocks hold poor rock
too. So the conditions are tested on a stand-in's assays: those of the nearest point, in another
hole, of the class that is predicted. The sample's own codes and place still decide their parts.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.classes import WASTE, ClassModel, linear_variogram
from studyengine.geostat.held_out import kriged_without, nearest_elsewhere
from studyengine.geostat.sampling.downhole import Spans, with_breaks
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.volumes.grade_domains import behind, domain_assays, grade_domains
from studyengine.steps.data.located import (
    HOLE_NUMBER,
    LOCATED,
    intervals_of,
    numbered_holes,
)
from studyengine.steps.data.reading import ReadData
from studyengine.steps.derived.values import derived_values
from studyengine.steps.domains.geology import Geology
from studyengine.steps.domains.imported_shells import UNSTATED_MODEL, ReadShellLogs
from studyengine.steps.domains.logs import STATIONS, ReadLogs, is_control, spacing_of, spans_of
from studyengine.steps.imports.reading import ImportBlocks
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_known, table_of, with_columns

# For each station of the logs: the located row whose assays stand in there, or -1 for its own;
# and its class as the blocks see it.
PREDICTIONS = "predictions"
_LEAST_KEPT = 0.5  # of a class's length, below which kriging has smoothed it away
_NEIGHBOURING = 1.5  # times the usual distance to the next hole
_NEAREST_HOLES = 12
_FEWEST_HOLES = 4  # with fewer, a rich and a poor hole would merely trade domains


class PredictDomains(Step):
    checks_data = True

    logs: ReadLogs

    @property
    def title(self) -> str:
        return "predict the samples' domains from the other holes"

    def compute(self, context: Context) -> Result:
        located, stations = self._read(context)
        geology = self.logs.geology(context)
        rows, points = stations["row"].to_numpy(), coordinates(stations)
        # By name, since a table of points may sample the drillholes again.
        holes = numbered_holes(located["hole"])[rows]
        leaders, classes = stations["leader"].to_numpy(), stations["class"].to_numpy()
        control = np.flatnonzero(is_control(stations))
        model = replace(geology.model, holes=holes[control])
        left_out = holes[np.where(leaders < 0, np.arange(len(leaders)), leaders)]

        known = np.sum([is_known(located, name) for name in self.logs.assays], axis=0)[
            rows[control]
        ]
        chosen, spacing = _stand_ins(model, known, points, left_out, control)
        stand_ins = np.append(rows[control], -1)[chosen]
        predicted = self._classes(geology, self._standing_in(located, rows, stand_ins), classes)
        reach = max(2 * model.max_distance, _NEIGHBOURING * spacing)
        alone = _unconfirmed(model, points, classes, predicted, reach)
        table = table_of({"stand-in": stand_ins, "class": np.where(alone, predicted, classes)})
        lengths = floats(stations, "length") * (classes >= 0)
        findings = self._findings(lengths, classes, predicted, alone, chosen, reach)
        return Result(private={PREDICTIONS: table}, findings=list(findings))

    def geology(self, context: Context) -> Geology:
        """The model for the blocks, in which no domain rests on assays that no hole confirms."""
        geology = self.logs.geology(context)
        control = is_control(context.table(self.logs, STATIONS))
        classes = context.table(self, PREDICTIONS)["class"].to_numpy()
        return replace(geology, model=replace(geology.model, classes=classes[control]))

    def of_rows(self, context: Context, rows: Integers) -> pa.Table:
        """These located rows, each with the assays that stand in at its middle."""
        located, stations = self._read(context)
        drilled = is_known(located, HOLE_NUMBER)
        is_spot = ~drilled[stations["row"].to_numpy()]
        places = np.empty(len(located), np.int64)
        places[stations["row"].to_numpy()[is_spot]] = np.flatnonzero(is_spot)
        intervals = intervals_of(located.filter(drilled))
        places[drilled] = spans_of(stations).holding(intervals.holes, intervals.middles)
        stand_ins = context.table(self, PREDICTIONS)["stand-in"].to_numpy()
        return self._standing_in(located, rows, stand_ins[places[rows]])

    def along(self, context: Context, intervals: Spans) -> tuple[Spans, pa.Table]:
        """The drillholes' rows cut between stations, and each piece with its stand-in's assays."""
        located, stations = self._read(context)
        spans, every = spans_of(stations), located.filter(is_known(located, HOLE_NUMBER))
        pieces = with_breaks(intervals, spans.holes, spans.tops)
        rows = intervals_of(every).holding(pieces.holes, pieces.middles)
        stand_ins = context.table(self, PREDICTIONS)["stand-in"].to_numpy()
        places = spans.holding(pieces.holes, pieces.middles)
        return pieces, self._standing_in(located, rows, stand_ins[places])

    def _read(self, context: Context) -> tuple[pa.Table, pa.Table]:
        return context.table(self.logs.data, LOCATED), context.table(self.logs, STATIONS)

    def _standing_in(self, located: pa.Table, rows: Integers, stand_ins: Integers) -> pa.Table:
        """Core without any number needs none: it has nothing to bias an estimate with."""
        variables, table = self.logs.data.variables, located.take(rows)
        numbers = (name for name, v in variables.items() if v.column and v.type == "number")
        has_a_number = np.any([is_known(table, name) for name in numbers], axis=0)
        sources = np.where(has_a_number & (stand_ins >= 0), stand_ins, rows)
        table = with_columns(
            table, {name: located[name].take(sources) for name in self.logs.assays}
        )
        parts = (part for domain in self.logs.domains.values() for _, part in domain.parts())
        read = (name for part in parts if part.where for name in columns_in(part.where))
        for name in behind(read, variables):
            if variables[name].column is None:
                table = with_columns(table, {name: derived_values(name, variables, table)})
        return table

    def _classes(self, geology: Geology, table: pa.Table, otherwise: Integers) -> Integers:
        """The class of each row, unless it meets the conditions as no sample does."""
        found, met = otherwise.copy(), self.logs.met(table)
        for number, meets in enumerate(np.column_stack([*geology.meets.values()])):
            found[(met == meets).all(axis=1)] = number
        return found

    def _findings(
        self,
        lengths: Floats,
        classes: Integers,
        predicted: Integers,
        alone: Mask,
        chosen: Integers,
        reach: float,
    ) -> Iterator[Finding]:
        about: dict[str, str | float] = {"assays": ", ".join(self.logs.assays)}
        if (chosen < 0).all():
            wording = (
                "Domains are drawn on {assays}, but too few holes can predict them, so samples "
                "are sorted by their own assays. That overstates the grade of a rich domain."
            )
            yield Finding("warning", "domains_by_own_assays", wording, about)
            return
        whole = lengths[(classes != WASTE) | (predicted != WASTE)].sum() or 1.0
        wording = (
            "Domains are drawn on {assays}, so each sample took the domain that the other holes "
            "predict at its place. For {share:.0%} of the data in them, that is not the domain of "
            "its own assays."
        )
        share = lengths[classes != predicted].sum() / whole
        yield Finding("note", "domains_from_other_holes", wording, about | {"share": share})
        if alone.any():
            share = lengths[alone].sum() / lengths[np.isin(classes, classes[alone])].sum()
            values = {"share": max(share, 0.001), "reach": float(f"{reach:.3g}")}
            wording = (
                "For {share:.1%} of the data that meet a domain's rule, the other holes predict it "
                "nowhere within {reach:,g}. Its imported blocks there have no samples nearby."
                if isinstance(self.logs, ReadShellLogs)
                else "For {share:.1%} of the data that meet a domain's rule, the other holes "
                "predict it nowhere within {reach:,g}, so it is not modelled there."
            )
            yield Finding("warning", "unconfirmed_assays", wording, values)


def _stand_ins(
    model: ClassModel, known: Integers, points: Floats, left_out: Integers, control: Integers
) -> tuple[Integers, float]:
    """The model's point that stands in at each place, or -1; and the usual distance between holes.

    `known` counts the assays of each of its points. Those that have the most stand for a class.
    """
    if len(np.unique(model.holes[known > 0])) < _FEWEST_HOLES:
        return np.full(len(points), -1), 0.0
    offers = []
    for number in model.present:
        among = model.classes == number
        among &= known == max(known[among].max(), 1)
        offers.append(nearest_elsewhere(model, among, points, left_out))
    distances, offered = (np.array(part) for part in zip(*offers, strict=True))
    spacing = float(np.median(distances.min(axis=0)))
    if len(offered) == 1:
        return offered[0], spacing
    scores = kriged_without(_predictor(model, spacing), points, left_out)
    best = np.where(offered < 0, np.inf, scores).argmin(axis=0)
    # The blocks of the nearest sample keep a thin unit, so its samples must not be smoothed away.
    if model.method == "nearest_sample":
        kept = np.bincount(best[control], minlength=len(offered))
        assayed = [np.sum((model.classes == number) & (known > 0)) for number in model.present]
        if ((offered >= 0).any(axis=1) & (kept < _LEAST_KEPT * np.array(assayed))).any():
            best = distances.argmin(axis=0)
    return offered[best, np.arange(len(points))], spacing


def _predictor(model: ClassModel, spacing: float) -> ClassModel:
    """One neighbour is a noisy witness, which would lend a poor domain many rich samples."""
    if model.method != "nearest_sample":
        return model
    search = replace(model.search, max_samples=_NEAREST_HOLES, max_per_hole=1)
    variogram = linear_variogram(search.ellipsoid, max(2 * spacing, *search.ellipsoid.radii))
    return replace(model, method="signed_distance", search=search, variogram=variogram)


def _unconfirmed(
    model: ClassModel, points: Floats, classes: Integers, predicted: Integers, reach: float
) -> Mask:
    """The stations of a class that is predicted nowhere within reach.

    Blocks of that class about them would have no sample to be estimated from, or only the distant
    ones of a richer body.
    """
    from scipy.spatial import KDTree

    if not len(model.points):
        return np.zeros(len(points), np.bool_)
    placed, alone = model.stretched(points), np.zeros(len(points), np.bool_)
    for number in model.present[model.present != WASTE]:
        moved = np.flatnonzero((classes == number) & (predicted != number))
        tree = KDTree(placed[predicted == number])
        alone[moved] = np.isinf(tree.query(placed[moved], distance_upper_bound=reach)[0])
    return alone


def plan_predictions(
    plan: Plan, logs: ReadLogs | None, imports: list[ImportBlocks]
) -> PredictDomains | None:
    """`logs` are those of the blocks' domain model, and `imports` those that domains read."""
    spec = plan.spec
    if not (graded := grade_domains(spec)):
        return None
    shells = [
        ((*path, "blocks"), part.blocks)
        for name in graded
        for path, part in spec.domains[name].parts(("domains", name))
        if part.where and part.blocks
    ]
    if shells:
        data, settings = plan.only(ReadData), spec.domain_model or UNSTATED_MODEL
        logs = ReadShellLogs(
            data,
            spec.domains,
            settings,
            spacing_of(spec),
            None,
            domain_assays(spec),
            imports,
            shells[0],
        )
        plan.add(logs)
    assert logs
    plan.add(predicted := PredictDomains(logs))
    return predicted
