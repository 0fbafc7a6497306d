# Total and soluble copper, and the minerals behind them, for a leach project. The deposit is SYNTHETIC.
spec_version: 1

study:
  name: leachability
  title: Synthetic enriched porphyry, leachability study
  length_unit: m
  effective_date: 2026-06-30

data:
  drillholes:
    dip: negative_down
    collars:
      {file: data/collars.csv, hole: HOLE, x: EAST, y: NORTH, z: ELEVATION, depth: DEPTH, azimuth: AZIMUTH, dip: DIP}
    intervals:
      assays: {file: data/assays.csv, hole: HOLE, from: FROM, to: TO}
      zones: {file: data/zones.csv, hole: HOLE, from: FROM, to: TO}
  rules:                        # without a rule, such a sample stops the run
    soluble_within_total: {holds: cucn <= cut and cufe <= cut, otherwise: exclude}

variables:
  cut: {column: CuT, unit: "%"}
  cucn: {column: CuCN, unit: "%", unsampled: unknown}   # soluble in cyanide; some holes lack both
  cufe: {column: CuFe, unit: "%", unsampled: unknown}   # soluble in ferric sulphate
  zone: {column: ZONE, type: category}
  chalcocite:                   # the minerals are solved from the three assays
    unit: "%"
    mineral: {total: cut, metal_fraction: 0.798, solubilities: {cucn: 0.99, cufe: 0.51}}
  covellite:
    unit: "%"
    mineral: {total: cut, metal_fraction: 0.665, solubilities: {cucn: 0.96, cufe: 0.035}}
  chalcopyrite:
    unit: "%"
    mineral: {total: cut, metal_fraction: 0.346, solubilities: {cucn: 0.094, cufe: 0.046}}
  cyanide_solubility: {ratio: {of: cucn, to: cut}, unit: "%"}

domains:                        # five logged zones make two units; the leached cap is waste
  enriched: {where: "zone in ('STRONG', 'WEAK')"}
  primary: {where: "zone in ('TRANSITION', 'PRIMARY')"}

domain_model:
  method: signed_distance
  max_distance: 70
  search: {radii: [200, 200, 100], max_samples: 16}

composites: {length: 10, residual: merge}

declustering: {method: cell, size: [70, 70, 10]}

exploration:                    # the evidence for the grouping, and for hard contacts
  variables: [cut, cucn]
  categories: [zone]
  contacts: {distance: downhole, lag: 2.5, lags: 8}

block_model:
  origin: [355970, 7311960, 2310]
  size: [20, 20, 10]
  count: [28, 24, 17]
  density: {enriched: 2.55, primary: 2.65}

variograms:                     # one model of all six variables to a unit; each approach takes its part
  joint:
    each_domain: [enriched, primary]
    variables: [cut, cucn, cufe, chalcocite, covellite, chalcopyrite]
    experimental:
      lag: 15
      lags: 12
      directions:
        north: {azimuth: 0, azimuth_tolerance: 45, plunge_tolerance: 15}
        east: {azimuth: 90, azimuth_tolerance: 45, plunge_tolerance: 15}
        vertical: {azimuth: 0, plunge: 90, tolerance: 15}
    # Held at the last lag, since the points do not determine longer ranges.
    model: {fit: [{type: exponential, ranges: [180, 180, fit]}], rotation: {azimuth: 0}}

searches:
  wide: {radii: [160, 160, 70], min_samples: 4, max_samples: 16, max_per_hole: 4}

estimators:
  together:                     # grades and minerals
    <<: &shared
      method: ordinary_cokriging
      variogram: joint
      passes: [wide]
      discretization: [3, 3, 2]
    variables: [cut, cucn, cufe, chalcocite, covellite, chalcopyrite]
  grades:                       # related means let the holes with total copper alone inform the rest
    <<: *shared
    variables: [cut, cucn, cufe]
    related_means: {cucn: {cut: regression}, cufe: {cut: regression}}
  minerals:
    <<: *shared
    variables: [chalcocite, covellite, chalcopyrite]

recomputed_grades:
  regressed: {minerals_from: minerals, by: regression}
  final: {minerals_from: together, by: solubilities, negative_minerals: closest_mix}

approach_comparisons:
  leach:
    total: cut
    leave_out: hole
    approaches:
      grades: grades
      grades_and_minerals: together
      minerals: regressed
      recommended: final

constraints:                    # these only count; negative and above_total would correct
  cokriged_grades: {total: grades_cut, soluble: [grades_cucn, grades_cufe]}
  recommended: {total: final_cut, soluble: [final_cucn, final_cufe]}

block_variables:
  cyanide_solubility: {ratio: {of: final_cucn, to: final_cut}, unit: "%"}
  ferric_solubility: {ratio: {of: final_cufe, to: final_cut}, unit: "%"}
  leachable:                    # the copper of the secondary sulphides
    formula: 0.798 * final_chalcocite + 0.665 * final_covellite
    unit: "%"

categorizations:                # by the leach assays, which are the sparser
  by_leach_assays:
    method: rules
    estimator: together_cucn
    measured: together_cucn_mean_distance <= 45 and together_cucn_holes >= 4
    indicated: together_cucn_mean_distance <= 70 and together_cucn_holes >= 3

statements:
  leachable_copper:
    categorization: by_leach_assays
    grades: {cut: final_cut, cucn: final_cucn, leachable: leachable, cyanide_solubility: cyanide_solubility}
    cutoff: {grade: leachable, at: 0.25, sensitivity: [0.4, 0.6]}
