"""A small bench of blastholes in two zones, with duplicates, for the tests of the cascade."""

import numpy as np

BENCH = """
data:
  points:
    blastholes: {file: points.csv, x: x, y: y}
variables:
  cu: {column: cu, unit: "%"}
  ratio: {column: ratio, unit: ""}
  cu_twin: {column: cu_twin, unit: "%"}
  ratio_twin: {column: ratio_twin, unit: ""}
declustering: {method: cell, size: [30, 30]}
block_model: {origin: [0, 0], size: [10, 10], count: [12, 12], thickness: 10, density: 2.5}
block_groups:
  blast: {blocks: "'B' || (i // 4) || (j // 4)"}
variograms:
  scores:
    variable: cu
    transform: normal_scores
    model: {nugget: 0.1, structures: [{type: spherical, sill: 0.9, ranges: 50}]}
searches:
  wide: {radii: 200, max_samples: 12}
  short: {radii: 9, max_samples: 12}
"""
ZONES = """
domains:
  oxide: {where: ratio >= 0.5}
  sulphide: {where: ratio < 0.5}
domain_model: {method: nearest_sample, max_distance: 50}
"""
CONTACTS = """
contact_simulations:
  zones: {tree: [oxide, sulphide], realizations: 20, seed: 2, nodes: [2, 2], passes: [wide], lines: 100}
"""  # noqa: E501
IMPUTATION = """
imputations:
  twins: {duplicates: {cu: cu_twin, ratio: ratio_twin}, variogram: scores, realizations: 40, seed: 3, components: 1}
"""  # noqa: E501


def simulation(keys="", *, realizations=40, passes="wide", more=""):
    return f"""
simulations:
  sim: {{method: turning_bands, variable: cu, variogram: scores, realizations: {realizations},
    seed: 1, nodes: [2, 2], passes: [{passes}], lines: 100, {keys}}}
{more}"""


def holes(error=0.0, ratio_error=0.0):
    """Oxide, in the west, is four times as rich. Every other hole has a duplicate."""
    random = np.random.default_rng(11)
    x, y = (np.indices((15, 15)).reshape(2, -1) * 8 + 4 + random.uniform(-1, 1, (2, 225))).round(2)
    ratio = 1 / (1 + np.exp((x - 60 - 12 * np.sin(y / 15)) / 15))
    field = 0.3 * np.sin(x / 9) * np.cos(y / 11) + 0.1 * random.normal(size=225)
    cu = np.where(ratio >= 0.5, 1.2, 0.3) * np.exp(field)
    cus = cu * np.exp(error * random.normal(size=(2, 225)))
    ratios = ratio * np.exp(ratio_error * random.normal(size=(2, 225)))
    rows = ["x,y,cu,ratio,cu_twin,ratio_twin"]
    for n in range(225):
        twins = f"{cus[1, n]:.6f},{ratios[1, n]:.6f}" if n % 2 else ","
        rows.append(f"{x[n]},{y[n]},{cus[0, n]:.6f},{ratios[0, n]:.6f},{twins}")
    return ";".join(rows)
