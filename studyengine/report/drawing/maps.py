"""Plans and sections: equal axes, real coordinates, and dense layers as pictures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgba
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from studyengine.report.drawing.sheet import ABOVE, BELOW, RIGHT, Sheet, Ticks, shortened
from studyengine.report.drawing.style import GRADES, INK, PALE
from studyengine.report.language import Language

Limits = tuple[float, float]
# Northings have seven digits.
_LEFT = 0.75
_MOST_VECTOR_POINTS = 1500


@dataclass(frozen=True)
class Frame:
    """What one panel covers."""

    title: str
    x_label: str
    y_label: str
    x: Limits
    y: Limits


class MapSheet(Sheet):
    """Frames in rows of `columns`, each as large as its cell and its `tallest` allow."""

    def __init__(
        self, say: Language, frames: Sequence[Frame], tallest: Sequence[float], columns: int = 1
    ) -> None:
        super().__init__(say, 0, columns, 0)
        room = self.cell - _LEFT - RIGHT - 0.1
        top = ABOVE
        for index, (frame, most) in enumerate(zip(frames, tallest, strict=True)):
            if index % columns == 0:
                top = self.depth + ABOVE
            across, up = frame.x[1] - frame.x[0], frame.y[1] - frame.y[0]
            scale = min(room / across, most / up)
            # A thin frame shows more ground rather than becoming a sliver.
            width, height = max(across * scale, 0.62 * room), max(up * scale, 0.9)
            left = index % columns * self.cell + _LEFT + (room - width) / 2
            axes = self.add(left, top, width, height)
            axes.set_xlim(_around(frame.x, width / scale))
            axes.set_ylim(_around(frame.y, height / scale))
            axes.xaxis.set_major_locator(
                MaxNLocator(max(2, int(width / 0.75)), steps=[1, 2, 5, 10])
            )
            axes.spines[:].set_visible(True)
            self.label(axes, frame.title, frame.x_label, frame.y_label)
            self.panels.append(axes)

    def colour_bar(self, scale: ScalarMappable, label: str) -> None:
        assert isinstance(scale.norm, BoundaryNorm)
        width = min(3.8, self.cell - _LEFT - RIGHT)
        axes = self.add(
            (self.cell + _LEFT - RIGHT - 0.1 - width) / 2, self.depth + 0.02, width, 0.08
        )
        bar = self.figure.colorbar(scale, axes, orientation="horizontal", format=Ticks(self.say))
        bar.set_ticks(list(scale.norm.boundaries[:: 1 if width > 3 else 2]))
        bar.set_label(shortened(label, width))
        axes.spines[:].set_visible(False)
        self.depth -= BELOW - 0.36

    def key(self, axes: Axes, entries: Mapping[str, Artist]) -> None:
        """A legend under one panel, level with the colour bar under its neighbour."""
        below = axes.transAxes + ScaledTranslation(0, -BELOW, self.figure.dpi_scale_trans)
        axes.legend(
            entries.values(), entries, loc="upper center", ncols=len(entries), borderaxespad=0,
            bbox_to_anchor=(0.5, 0), bbox_transform=below, handlelength=1, columnspacing=1,
        )  # fmt: skip


def _around(limits: Limits, span: float) -> Limits:
    middle = sum(limits) / 2
    return middle - span / 2, middle + span / 2


def extent(values: NDArray[Any], margin: float = 0.0) -> Limits:
    """The range of some coordinates and a little more, never of zero length."""
    low, high = float(np.min(values)), float(np.max(values))
    margin += 0.03 * (high - low) or 1.0
    return low - margin, high + margin


def grade_scale(values: NDArray[Any]) -> ScalarMappable:
    """Even classes over the bulk of the values, so that a few high ones do not flatten the rest."""
    known = values[np.isfinite(values)]
    low, high = np.quantile(known, [0.01, 0.98]) if known.size else (0, 1)
    if high - low <= 1e-9 * abs(high):
        low, high = low - 0.5 * abs(low), high + (0.5 * abs(high) or 1)
    breaks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high)
    under = known.size and known.min() < breaks[0]
    colours = matplotlib.colormaps[GRADES]
    return ScalarMappable(
        BoundaryNorm(breaks, colours.N, extend="both" if under else "max"), colours
    )


def class_scale(colours: Sequence[str]) -> ScalarMappable:
    """Classes 0, 1, 2 and so on, each with its colour."""
    breaks = np.arange(len(colours) + 1) - 0.5
    return ScalarMappable(BoundaryNorm(breaks, len(colours)), ListedColormap(list(colours)))


def draw_cells(
    axes: Axes,
    x: NDArray[Any],
    y: NDArray[Any],
    size: tuple[float, float],
    values: NDArray[Any],
    scale: ScalarMappable,
) -> None:
    """Cells of a regular grid, given by their centres, as one picture with a pixel to a cell."""
    if not len(x):
        return
    column = np.rint((x - x.min()) / size[0]).astype(int)
    row = np.rint((y - y.min()) / size[1]).astype(int)
    picture = np.zeros((row.max() + 1, column.max() + 1, 4), np.uint8)
    known = np.isfinite(values)
    picture[row, column] = np.multiply(to_rgba(PALE), 255)
    picture[row[known], column[known]] = scale.to_rgba(values[known], bytes=True)
    # Some PDF viewers blur a small picture as they enlarge it.
    times = max(1, 600 // max(picture.shape))
    picture = picture.repeat(times, axis=0).repeat(times, axis=1)
    half_x, half_y = size[0] / 2, size[1] / 2
    edges = (x.min() - half_x, x.max() + half_x, y.min() - half_y, y.max() + half_y)
    axes.imshow(picture, origin="lower", extent=edges, aspect="auto", zorder=1)


def draw_points(
    axes: Axes, x: NDArray[Any], y: NDArray[Any], colours: Any, area: float, edge: str = INK
) -> None:
    """Points with an outline behind them all, so that a dense hole reads as one outlined string."""
    dense = len(x) > _MOST_VECTOR_POINTS
    if edge:
        outlined = (area**0.5 + 0.7) ** 2
        axes.scatter(x, y, outlined, color=edge, linewidths=0, rasterized=dense, zorder=3)
    axes.scatter(x, y, area, color=colours, linewidths=0, rasterized=dense, zorder=3)


def name_point(axes: Axes, x: float, y: float, name: str) -> None:
    text = shortened(name, 1)
    axes.annotate(text, (x, y), (2.5, 2.5), textcoords="offset points", size=5.5, clip_on=True)
