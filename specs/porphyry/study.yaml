# A whole resource study, from drillholes to the statement. The deposit is SYNTHETIC.
# Change anything and run it again: only the steps that your change touches are computed.
spec_version: 1

study:
  name: porphyry
  title: Synthetic porphyry copper deposit
  length_unit: m
  code: jorc_2012
  effective_date: 2026-06-30

data:
  drillholes:
    dip: negative_down          # a hole drilled straight down has dip -90
    bad_intervals: exclude      # leave out and list overlaps and reversed rows, rather than stop
    collars: {file: data/collars.csv, hole: HOLE, x: EAST, y: NORTH, z: ELEVATION, depth: DEPTH}
    surveys: {file: data/surveys.csv, hole: HOLE, depth: DEPTH, azimuth: AZIMUTH, dip: DIP}
    intervals:
      assays: {file: data/assays.csv, hole: HOLE, from: FROM, to: TO}
      geology: {file: data/geology.csv, hole: HOLE, from: FROM, to: TO}

variables:                      # NS and -99 mean no result; <0.01 becomes 0.005
  cu: {column: CU_PCT, unit: "%", missing: [NS, -99], below_detection: half}
  mo: {column: MO_PPM, unit: ppm, missing: [NS, -99], below_detection: half}
  au: {column: AU_GPT, unit: g/t, missing: [NS, -99], below_detection: half}
  lithology: {column: LITHOLOGY, type: category}

quality_control:                # failures are reported; they remove no sample
  tables:
    duplicates: {file: data/duplicates.csv, hole: HOLE}
    standards: {file: data/standards.csv, batch: BATCH, material: STANDARD}
    blanks: {file: data/blanks.csv, batch: BATCH}
  detection_limits: {cu: 0.01, mo: 1, au: 0.01}
  duplicates:
    coarse:
      table: duplicates
      original: same_row
      columns: {cu: CU_PCT_DUP, mo: MO_PPM_DUP, au: AU_GPT_DUP}
      limit: 0.3                # a pair may differ by 30% of its mean
  reference_materials:
    main_laboratory:
      table: standards
      certified:
        STD-LOW:
          cu: {value: 0.25, standard_deviation: 0.006}
          mo: {value: 60, standard_deviation: 3}
          au: {value: 0.12, standard_deviation: 0.007}
        STD-MID:
          cu: {value: 0.6, standard_deviation: 0.012}
          mo: {value: 150, standard_deviation: 7}
          au: {value: 0.3, standard_deviation: 0.017}
        STD-HIGH:
          cu: {value: 1.4, standard_deviation: 0.028}
          mo: {value: 400, standard_deviation: 19}
          au: {value: 0.8, standard_deviation: 0.045}
  blanks:
    quartz: {table: blanks, limits: {cu: 0.05, mo: 10, au: 0.05}}

domains:                        # hard boundaries: each is estimated from its own composites
  oxide: {solid: data/oxide.obj}
  sulphide: {solid: data/sulphide.obj}

composites: {length: 6, residual: merge}      # half a bench; short ends join the one before

capping:                        # applied to composites, where the high tail breaks up
  cu: {oxide: 1.5, sulphide: 1.8}

declustering: {method: cell, size: [100, 100, 24]}      # the spacing of the widest drilling

block_model:
  origin: [412095, 7464510, 2604]             # the outer corner of the first block
  size: [15, 15, 12]
  count: [55, 62, 41]
  density: 2.6

variograms:                     # each sill is that structure's own share; ranges are practical
  cu_oxide:
    variable: cu
    domain: oxide
    experimental:
      lag: 25
      lags: 10
      directions:
        along_strike: {azimuth: 35, tolerance: 22.5}
        across_strike: {azimuth: 125, tolerance: 22.5}
        down_hole: {azimuth: 125, plunge: 66, tolerance: 20}
    model:
      nugget: 0.005
      structures:
        - {type: exponential, sill: 0.061, ranges: [230, 140, 80], rotation: {azimuth: 35}}
  cu_sulphide:
    variable: cu
    domain: sulphide
    experimental:
      lag: 25
      lags: 10
      directions:
        along_strike: {azimuth: 35, tolerance: 22.5}
        across_strike: {azimuth: 125, tolerance: 22.5}
        down_hole: {azimuth: 125, plunge: 66, tolerance: 20}
    model:
      nugget: 0.005
      structures:
        - {type: exponential, sill: 0.055, ranges: [220, 150, 240], rotation: {azimuth: 35}}

searches:                       # radii along strike, across it, and vertical
  near:
    radii: [110, 80, 60]
    rotation: {azimuth: 35}
    min_samples: 12
    max_samples: 24
    max_per_hole: 5
  far:
    radii: [260, 190, 140]
    rotation: {azimuth: 35}
    min_samples: 4
    max_samples: 24
    max_per_hole: 5

estimators:                     # a block takes the first pass that finds enough composites
  cu_ok:
    method: ordinary_kriging
    variable: cu
    passes: [near, far]
    discretization: [3, 3, 2]
    domains:
      oxide: {variogram: cu_oxide}
      sulphide: {variogram: cu_sulphide}
  # These two check the kriging: the three mean grades should agree.
  cu_id: {method: inverse_distance, variable: cu, passes: [near, far], power: 2}
  cu_nn: {method: nearest_neighbor, variable: cu, passes: [near, far]}
  # The by-products.
  mo_id: {method: inverse_distance, variable: mo, passes: [near, far], power: 2}
  au_id: {method: inverse_distance, variable: au, passes: [near, far], power: 2}

cross_validations:
  cu_by_hole: {estimator: cu_ok, leave_out: hole}

categorizations:                # Measured is about the 50 m drilling, Indicated the 100 m
  by_drilling:
    method: rules
    estimator: cu_ok
    measured: cu_ok_mean_distance <= 45 and cu_ok_holes >= 5
    indicated: cu_ok_mean_distance <= 80 and cu_ok_holes >= 3
    inferred: cu_ok_nearest <= 100

statements:
  copper:
    categorization: by_drilling
    grades: {cu: cu_ok, mo: mo_id, au: au_id}
    cutoff: {grade: cu, at: 0.3, sensitivity: [0.2, 0.25, 0.4, 0.5]}
