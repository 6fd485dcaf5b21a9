# The choices of fibre.yaml: each source's parameters, the pilots, the chain of blocks and the code
# rate. This search has a seed of its own, so that choosing does not flatter the result. Its budgets
# only rank: each optimum is the highest of a few noisy points.
seed: 100

codes:
  mb: {kind: ideal, n: 16, p: 4, rate: [1.8125, 1.875, 1.90625, 1.9375, 1.96875], label: Maxwell–Boltzmann}
  4d: {kind: ideal-4d, n: 16, p: 4, rate: [1.75, 1.8125, 1.875], b: [-0.00035, -0.0005, -0.0007], label: 4D source}
  4d-narrow: {kind: ideal-4d, n: 16, p: 4, rate: [1.625, 1.6875], b: [-0.0007, -0.001, -0.0014], label: 4D source}
  sphere: {kind: oess, n: [8, 16, 24], p: 4, rate: [1.75, 1.8125, 1.875], label: Sphere}
  band: {kind: band, n: 16, p: 4, min_energy: [112, 160], bits: [27, 28, 29], label: Band}
  complete: {kind: complete, n: [24, 32], p: 4, rate: [1.625, 1.66, 1.75], label: Complete}
  ccdm: {kind: ccdm, n: [32, 48], p: 4, rate: 1.6875, label: CCDM}
  corridor: &corridor {kind: corridor, n: 512, p: 4, rate: [1.6875, 1.75, 1.8125], width: [44, 56, 80], every: 4, label: Corridor}
  band-limited: {<<: *corridor, kind: sphere, label: Band-limited sphere}
  corridor-dispersion: {<<: *corridor, n: 192, rate: 1.8125, width: 96, selection: {candidates: 16}}
  corridor-selected: &selected {<<: *corridor, n: 384, rate: [1.75, 1.8125], width: [56, 72],
                                selection: &near {candidates: 64, metric: first-order, fibre: {}}}
  band-limited-selected: {<<: *selected, kind: sphere}
  sphere-selected: {kind: sphere, n: [48, 96, 192], p: 4, rate: 1.8125, selection: {<<: *near, words: 2}}

  haul-4d: {kind: ideal-4d, n: 16, p: 4, rate: [1.90625, 1.9375], b: [-0.00005, -0.0001, -0.0002]}
  haul-sphere: {kind: oess, n: [48, 192], p: 4, rate: [1.90625, 1.9375]}
  haul-corridor: {<<: *corridor, n: 1024, rate: [1.90625, 1.9375], width: [192, 384]}
  haul-corridor-selected: {<<: *corridor, n: 768, rate: 1.9375, width: [192, 384],
                           selection: &far {candidates: 64, metric: first-order, steps: 1,
                                            fibre: {spans: 10, span_km: 100, baud_gbd: 32, spacing_ghz: 37.5}}}
  haul-sphere-selected: {kind: sphere, n: 192, p: 4, rate: [1.90625, 1.9375], selection: {<<: *far, words: [2, 4, 8]}}

  # At 8 bit/4D-symbol. A selection's inner code carries the six bits of the candidate's number too.
  coded-mb: &coded {kind: ideal, n: 16, p: 4, net_rate: 2, code_rate: [11/12, 7/8, 5/6, 19/24, 3/4], label: Maxwell–Boltzmann}
  coded-4d: {<<: *coded, kind: ideal-4d, b: [-0.0005, -0.0012, -0.002, -0.003], label: 4D source}
  coded-4d-narrow: {<<: *coded, kind: ideal-4d, code_rate: [7/8, 5/6], b: [-0.005], label: 4D source}
  coded-sphere: {<<: *coded, kind: oess, label: Sphere}
  coded-corridor: {<<: *coded, kind: corridor, n: 352, width: 56, every: 4, label: Corridor}
  coded-selected(code_rate=11/12): &best {kind: corridor, n: 192, p: 4, bits: 246, width: 56, every: 4, selection: *near,
                                          label: "Selected, code rate 11/12"}
  coded-selected(code_rate=7/8): {<<: *best, bits: 270, label: "Selected, code rate 7/8"}
  coded-selected(code_rate=5/6): {<<: *best, bits: 294, label: "Selected, code rate 5/6"}
  coded-selected(code_rate=19/24): {<<: *best, bits: 318, label: "Selected, code rate 19/24"}
  coded-selected(code_rate=3/4): {<<: *best, bits: 342, width: 72, label: "Selected, code rate 3/4"}

receivers:
  nr: {code_rate: [11/12, 7/8, 5/6, 19/24, 3/4], layout: standard, decoder: sum-product, passes: 20, iterations: 2, mapping: levels-102}

style:
  labels: {span: One span, haul: Long haul, blind: Blind, dbp: Back-propagation}

mi: null
bmd: null
bler: null

fibre:
  links: &links
    span: {linewidth_khz: 100}
    haul: {spans: 10, span_km: 100, baud_gbd: 32, spacing_ghz: 37.5, linewidth_khz: 100}
  dsp:
    blind: &blind [power-rotation, &sparse {pilots: {every: 1024}}, phase-search, soft-decisions, soft-decisions]
    dbp: &dbp [{back-propagation: {steps: 32}}, *sparse, phase-search, soft-decisions, soft-decisions]
    pilots: [{pilots: {every: [32, 64, 96, 128], boost_db: [0, 3]}}]
    denser: [power-rotation, {pilots: {every: [64, 256, 512]}}, phase-search, soft-decisions, soft-decisions]
    no-search: [power-rotation, *sparse, soft-decisions, soft-decisions, soft-decisions]
    no-prior: [power-rotation, *sparse, {phase-search: {prior: false}}, soft-decisions, soft-decisions]
    no-rotation: [*sparse, phase-search, soft-decisions, soft-decisions]
    search-alone: [power-rotation, *sparse, phase-search]
    longer: [power-rotation, *sparse, {phase-search: {phases: 128}}, soft-decisions, soft-decisions, soft-decisions, power-rotation]
    steps: [{back-propagation: {steps: [4, 12, 64], samples_per_symbol: [2, 4]}}, *sparse, phase-search, soft-decisions, soft-decisions]
    haul-steps: [{back-propagation: {steps: [2, 8]}}, *sparse, phase-search, soft-decisions, soft-decisions]
  job_for_each: kind
  curves:
    # The sources. Each takes 0.5 dB more with back-propagation, and 0.5 dB less with pilots alone.
    - &ideal {links: span, dsp: blind, demappers: bcjr, blocks: 96, training_symbols: 16384, launch_dbm: 9.75, codes: [mb, 4d]}
    - {<<: *ideal, dsp: dbp, launch_dbm: 10.25}
    - {<<: *ideal, launch_dbm: 10, codes: 4d-narrow}
    - {<<: *ideal, dsp: &alone "pilots(every=64, boost_db=0)", launch_dbm: 9.25}
    - &codes {links: span, dsp: blind, demappers: bcjr, blocks: 32, launch_dbm: 10.25,
              codes: [sphere, band, complete, ccdm, corridor, band-limited, corridor-dispersion]}
    - {<<: *codes, dsp: dbp, launch_dbm: 10.75}
    - {<<: *codes, dsp: *alone, launch_dbm: 9.75}
    - {<<: *codes, dsp: [blind, dbp], blocks: 24, launch_dbm: 10.875, codes: [corridor-selected, band-limited-selected, sphere-selected]}
    - &haul {links: haul, dsp: blind, demappers: bcjr, blocks: 32, launch_dbm: 0.5, codes: [
        mb, haul-4d, haul-sphere, haul-corridor, haul-corridor-selected, haul-sphere-selected]}
    # The receivers, for the baseline and for a corridor code.
    - {<<: *ideal, dsp: [denser, no-search, no-prior, no-rotation, search-alone, longer], codes: mb(rate=1.90625)}
    - {<<: *ideal, dsp: pilots, launch_dbm: 9.25, codes: mb(rate=1.90625)}
    - {<<: *ideal, dsp: steps, launch_dbm: 10.25, codes: mb(rate=1.90625)}
    - &one {<<: *codes, dsp: [denser, no-search, no-prior, no-rotation, search-alone, longer], codes: "corridor(rate=1.75, width=56)"}
    - {<<: *one, dsp: pilots, launch_dbm: 9.75}
    - {<<: *one, dsp: steps, launch_dbm: 10.75}
    - {<<: *haul, dsp: [pilots(boost_db=0), denser, no-search, no-rotation], codes: mb(rate=1.9375)}
    - {<<: *haul, dsp: [dbp, haul-steps], launch_dbm: 1, codes: mb(rate=1.9375)}
    # The chosen sources' powers: the top of a parabola through three.
    - {<<: *ideal, dsp: *alone, launch_dbm: [8.25, 9.25, 10.25], codes: &baselines [mb(rate=1.90625), "4d(rate=1.75, b=-0.0007)"]}
    - {<<: *ideal, launch_dbm: [8.75, 9.75, 10.75], codes: *baselines}
    - {<<: *ideal, dsp: dbp, launch_dbm: [9.25, 10.25, 11.25], codes: *baselines}
    - {<<: *codes, dsp: *alone, launch_dbm: [8.75, 9.75, 10.75], codes: &chosen ["complete(n=32, rate=1.66)", "sphere(n=24, rate=1.8125)",
        "band(min_energy=160, bits=28)", "band-limited(rate=1.75, width=56)", "corridor(rate=1.75, width=56)"]}
    - {<<: *codes, launch_dbm: [9.25, 10.25, 11.25], codes: *chosen}
    - {<<: *codes, dsp: dbp, launch_dbm: [9.75, 10.75, 11.75], codes: *chosen}
    - {<<: *codes, dsp: [*alone, blind, dbp], blocks: 24, launch_dbm: [9.875, 10.875, 11.875], codes: [
        sphere-selected(n=96), "band-limited-selected(rate=1.75, width=56)", "corridor-selected(rate=1.75, width=56)"]}
    - {<<: *haul, dsp: [*alone, blind], launch_dbm: [-0.5, 0.5, 1.5], codes: &finalists [
        mb(rate=1.9375), "haul-corridor(rate=1.9375, width=384)", haul-corridor-selected(width=384)]}
    - {<<: *haul, dsp: dbp, launch_dbm: [0.5, 1.5, 2.5], codes: *finalists}
    - {<<: *haul, launch_dbm: [-0.5, 0.5, 1.5], codes: "haul-sphere-selected(rate=1.9375, words=2)"}
  figures:
    extra_corridors:
      caption: Corridors and band-limited spheres of n = 512 on the span, against their width.
      plot: {x: width, y: rate, panel: demapper}
      curves: {links: span, dsp: blind, demappers: bcjr, codes: [corridor, band-limited]}
    extra_pilots:
      caption: The joint rate on the span with pilots alone, against their spacing.
      plot: {x: every, y: rate}
      where: {demapper: joint}
      curves: {links: span, dsp: pilots, demappers: bcjr, codes: [mb(rate=1.90625), "corridor(rate=1.75, width=56)"]}

reach:
  links: {span: {linewidth_khz: 100}}
  dsp: {blind: *blind, dbp: *dbp}
  measure: fer
  target: 0.1
  offset_db: 0
  draws: 2
  failures: 12
  max_propagations: 32
  job_for_each: kind
  curves:
    - &rate {dsp: blind, demappers: bcjr, receivers: nr(code_rate=11/12), codes: [coded-mb(code_rate=11/12), "coded-4d(code_rate=11/12, b=-0.0005)",
        coded-sphere(code_rate=11/12), coded-corridor(code_rate=11/12), coded-selected(code_rate=11/12)]}
    - {<<: *rate, receivers: nr(code_rate=7/8), codes: [coded-mb(code_rate=7/8), coded-4d(code_rate=7/8),
        coded-sphere(code_rate=7/8), coded-corridor(code_rate=7/8), coded-selected(code_rate=7/8)]}
    - {<<: *rate, receivers: nr(code_rate=5/6), codes: [coded-mb(code_rate=5/6), coded-4d(code_rate=5/6),
        coded-sphere(code_rate=5/6), coded-corridor(code_rate=5/6), coded-selected(code_rate=5/6)]}
    - {<<: *rate, receivers: nr(code_rate=19/24), codes: [coded-mb(code_rate=19/24), "coded-4d(code_rate=19/24, b=-0.0005)",
        coded-sphere(code_rate=19/24), coded-corridor(code_rate=19/24), coded-selected(code_rate=19/24)]}
    - {<<: *rate, receivers: nr(code_rate=3/4), codes: [coded-mb(code_rate=3/4), "coded-4d(code_rate=3/4, b=-0.0005)",
        coded-sphere(code_rate=3/4), coded-corridor(code_rate=3/4), coded-selected(code_rate=3/4)]}
    # The powers of the best code rates, behind both receivers.
    - &high {<<: *rate, receivers: nr(code_rate=7/8), codes: coded-mb(code_rate=7/8), offset_db: [-0.5, 0.5, 1]}
    - &low {<<: *rate, receivers: nr(code_rate=5/6), codes: coded-mb(code_rate=5/6), offset_db: [-0.5, 0.5, 1]}
    - {<<: *high, codes: "coded-4d(code_rate=7/8, b=-0.003)", offset_db: [-0.5, 0.5]}
    - {<<: *low, codes: [coded-sphere(code_rate=5/6), coded-corridor(code_rate=5/6), coded-selected(code_rate=5/6)], offset_db: [-0.5, 0.5]}
    - {<<: *high, dsp: dbp, offset_db: [0, 0.5, 1, 1.5]}
    - {<<: *low, dsp: dbp, offset_db: [0, 0.5, 1, 1.5]}
    - {<<: *high, dsp: dbp, offset_db: [0, 0.5, 1], codes: [coded-selected(code_rate=7/8),
        "coded-4d(code_rate=7/8, b=-0.0012)", "coded-4d(code_rate=7/8, b=-0.003)", coded-4d-narrow(code_rate=7/8)]}
    - {<<: *low, dsp: dbp, offset_db: [0, 0.5, 1], codes: coded-selected(code_rate=5/6)}
    - {<<: *low, dsp: dbp, offset_db: 0.5, codes: [coded-4d(code_rate=5/6), coded-4d-narrow(code_rate=5/6)]}
    - {<<: *high, offset_db: 0, codes: coded-4d-narrow(code_rate=7/8)}
  figures:
    extra_lengths: {show: lengths}
