# What the examples of a page, or from one of its headings on, take for granted. See test_examples.py.
parts:
  - &holes
    dip: negative_down
    collars: {file: collars.csv, hole: HOLE, x: X, y: Y, z: Z}
    surveys: {file: surveys.csv, hole: HOLE, depth: AT, azimuth: AZ, dip: DIP}
    intervals: {assays: {file: assays.csv, hole: HOLE, from: FROM, to: TO}}
  - &blastholes {blastholes: {file: blastholes.csv, hole: HOLE, x: X, y: Y, z: Z}}
  - &cu {column: CU, unit: "%"}
  - &cut {column: CUT, unit: "%"}
  - &cus {column: CUS, unit: "%"}
  - &au {column: AU, unit: g/t}
  - &both {table: [assays, blastholes]}
  - &grid {origin: [500, 200, 2900], size: [25, 25, 10], count: [6, 6, 6], density: 2.6}
  - &imported
    <<: *grid
    imports:
      previous: {file: model.csv, x: XC, y: YC, z: ZC,
                 columns: {cu_model: *cu, to_fault: {column: DIST, unit: m}}}
  - &cells {method: cell, size: [50, 50, 10]}
  - &model {nugget: 0.02, structures: [{type: spherical, sill: 0.06, ranges: 90}]}
  - &unit_model {nugget: 0.2, structures: [{type: spherical, sill: 0.8, ranges: 90}]}
  - &variogram {variable: cu, model: *model}
  - &scores {variable: cu, transform: normal_scores, model: *unit_model}
  - &fitted {experimental: {lag: 15, lags: 6, directions: {all: {azimuth: 0, tolerance: 90}}}, model: {fit: [spherical]}}
  - &kriging {method: ordinary_kriging, variable: cu, variogram: cu, passes: [near, far], discretization: [2, 2, 1]}
  - &cokriging {method: ordinary_cokriging, passes: [near], discretization: [1, 1, 1]}
  - &simulation {method: sequential_gaussian, variable: cu, variogram: cu_scores, realizations: 20, seed: 1,
                 nodes: [1, 1, 1], passes: [far]}
  - &rules {method: rules, estimator: cu_ok, measured: cu_ok_nearest <= 10, indicated: cu_ok_nearest <= 15}
  - &samples
    spec_version: 1
    study: {name: manual, length_unit: m}
    data: {drillholes: *holes}
    variables: {cu: *cu}
  - &domains
    <<: *samples
    domains: {oxide: {above: 2940}, sulphide: {below: 2940}}
  - &blocks
    <<: *domains
    block_model: *grid
    searches:
      near: {radii: 40, min_samples: 4, max_samples: 12}
      far: {radii: 150, max_samples: 16}
  - &estimate
    <<: *blocks
    variograms: {cu: *variogram}
    estimators: {cu_ok: *kriging}
  - &metals
    <<: *estimate
    variables: {cu: *cu, au: *au}
    estimators: {cu_ok: *kriging, au_ok: {<<: *kriging, variable: au, variogram: au}}
    variograms:
      cu: *variogram
      au: {variable: au, model: *model}
      scores:
        variables: [cu, au]
        transform: normal_scores
        model: {nugget: 0, structures: [{type: spherical, sill: [[1, 0.7], [0.7, 1]], ranges: 90}]}

default:
  <<: *estimate
  categorizations: {by_drilling: *rules}
  statements:
    copper: {categorization: by_drilling, grades: {cu: cu_ok}, cutoff: {grade: cu, at: 0.3}}

spec.md#names:
  <<: *blocks
  variograms: {cu_oxide: *variogram, cu_sulphide: *variogram}

spec.md#many-metals-and-domains:
  <<: *blocks
  variables: {cu: *cu, mo: {column: MO, unit: ppm}, au: *au}

files.md: *samples
quality-control.md: *samples
values.md: *samples

review.md#gating-a-study-in-ci:
  <<: *samples
  variables: {}

topography.md: *blocks

data-checks.md:
  <<: *samples
  variables: {cut: *cut, cus: *cus}

statistics.md:
  <<: *blocks
  variables: {cu: *cu, mo: {column: MO, unit: ppm}, au: *au, lithology: {column: ROCK, type: category}}
  variograms: {cu_oxide: *variogram, cu_sulphide: *variogram}

domains.md:
  <<: *samples
  variables: {rock: {column: ROCK, type: category}}

domains.md#logged-domains:
  <<: *samples
  composites: {length: 10}
  variables: {zone: {column: WEATHERING, type: category}}
  block_model: *grid

domains.md#domains-drawn-on-grade:
  <<: *samples
  composites: {length: 10}
  variables: {cu: *cu}
  block_model: *grid

domains.md#zones-of-blastholes:
  <<: *samples
  data: {points: *blastholes}
  variables: {cut: *cut, cus: *cus}
  block_model: *grid

block-models.md:
  <<: *domains
  variables: {sg: {column: SG, unit: t/m3}}
  estimators: {sg_id: {method: inverse_distance, variable: sg}}

block-models.md#existing-block-models:
  <<: *samples
  variables: {cu: *cu, lith: {column: ROCK, type: category}, blast_id: {column: BLAST, type: category}}

variograms.md:
  <<: *samples
  variables: {cu: *cu, cd: {column: CD, unit: ppm}, ni: {column: NI, unit: ppm}}
  domains: {ore: {below: 2960}}

estimation.md:
  <<: *samples
  variables: {cu: *cu, fe: {column: FE, unit: "%"}, dist: {column: DIST, unit: m}}
  domains: {oxide: {above: 2940}, sulphide: {above: 2920}, wall: {below: 2920}}
  block_model: *imported
  variograms: {cu: *variogram}
  estimators: {fe_id: {method: inverse_distance, variable: fe}}

cokriging.md:
  <<: *blocks
  data: {drillholes: *holes, points: *blastholes}
  variables: {total: {<<: [*cut, *both]}, soluble: {<<: [*cus, *both]}}
  variograms: {both: {<<: *fitted, variables: [total, soluble]}}

validation.md:
  <<: *estimate
  data: {drillholes: *holes, points: *blastholes}
  variables: {cu: {<<: [*cu, *both]}}
  searches: {near: {radii: 40, max_samples: 12}, far: {radii: 150, max_samples: 16}, few: {radii: 60, max_samples: 4}}
  estimators: {cu_ok: *kriging, cu_id: {method: inverse_distance, variable: cu, passes: [far]}}

categorization.md:
  <<: *estimate
  composites: {length: 5}
  variograms: {cu: *variogram, cu_scores: *scores}
  simulations: {cu_sim: *simulation}

comparing-categories.md:
  <<: *estimate
  composites: {length: 5}

statements.md:
  <<: *metals
  categorizations: {by_drilling: *rules}
  assumptions: {pit_at_grid_side: The grid is small.}

simulation.md: *blocks

uncertainty.md:
  <<: *metals
  simulations:
    metals: {method: turning_bands, variables: [cu, au], variogram: scores, realizations: 20, seed: 1,
             nodes: [1, 1, 1], passes: [far], lines: 50}
  economics:
    base:
      currency: USD
      metals:
        cu: {grade: cu_ok, price: 4, per: lb, recovery: 0.9}
        au: {grade: au_ok, price: 2000, per: oz, recovery: 0.6}
      equivalents: {cueq: cu}
  categorizations: {by_data: *rules}
  shells: {pit: {above: 2920}}

change-of-support.md:
  <<: *estimate
  block_model: *imported
  variograms: {cu: *variogram, cu_oxide: *variogram, cu_sulphide: *variogram, cu_scores: *scores}
  simulations: {cu_sim: *simulation}

leachability.md:
  <<: *samples
  variables: {}
  block_model: *grid
  searches: {near: {radii: 60, max_samples: 8}}
  variograms: {all: {<<: *fitted, variables: [cut, cucn, chalcocite, chalcopyrite]}}
  estimators:
    cut_ok: {<<: *kriging, variable: cut, variogram: all, passes: [near]}
    cucn_ok: {<<: *kriging, variable: cucn, variogram: all, passes: [near]}
    grades: {<<: *cokriging, variables: [cut, cucn], variogram: all}
    together: {<<: *cokriging, variables: [cut, cucn, chalcocite, chalcopyrite], variogram: all}
  categorizations: {by_data: {method: rules, estimator: cut_ok, measured: cut_ok_nearest <= 10}}

imputation.md:
  <<: *samples
  variables: {}
  variograms: {cut_scores: {<<: *scores, variable: cut}}

contact-simulation.md:
  <<: *samples
  composites: {length: 10}
  variables: {zone: {column: ZONE, type: category}}
  block_model: *grid
  contact_simulations: {zones: {lines: 20}}

grade-control.md:
  <<: *samples
  composites: {length: 10}
  variables: {cu: *cu, cu_duplicate: {column: CUT_DUP, unit: "%"}, zone: {column: WEATHERING, type: category}}
  domains: {oxide: {where: zone = 'oxide'}, sulphide: {where: zone = 'sulphide'}}
  domain_model: {method: nearest_sample, max_distance: 30}
  block_model: {origin: [550, 250, 2920], size: [20, 20, 10], count: [3, 3, 4], density: 2.6}
  block_groups: {blast: {blocks: k}, phase: {blocks: i}}
  variograms: {cu_scores: *scores}
  searches: {wide: {radii: 100, max_samples: 8}}
  estimators: {cu_mine: {method: inverse_distance, variable: cu, passes: [wide]}}
  imputations: {duplicates: {duplicates: {cu: cu_duplicate}, variogram: cu_scores, realizations: 100, seed: 1, components: 1}}
  contact_simulations:
    zones: {tree: [oxide, sulphide], realizations: 100, seed: 1, nodes: [1, 1, 1], passes: [wide], lines: 20}
  simulations: {cu_sim: {lines: 20}}
