# Which source carries most over a nonlinear fibre, behind a receiver that can be built?
# docs/results.md has the answer, and docs/fibre-study.md the method. fibre-search.yaml chose the
# sources' parameters and powers, the receivers and the code rates, on another seed.
seed: 1000

codes:
  mb: {kind: ideal, n: 16, p: 4, rate: [1.90625, 1.9375], label: Maxwell–Boltzmann, colour: black}
  4d: &4d {kind: ideal-4d, n: 16, p: 4, rate: 1.75, b: -0.0007, label: 4D source, colour: "#777777"}
  sphere: &sphere {kind: oess, n: 24, p: 4, rate: 1.8125, label: Sphere, colour: "#CC79A7"}
  band: {kind: band, n: 16, p: 4, min_energy: 160, bits: 28, label: Band, colour: "#E69F00"}
  complete: {kind: complete, n: 32, p: 4, rate: 1.66, label: Complete, colour: "#009E73"}
  corridor: &corridor {kind: corridor, n: 512, p: 4, rate: 1.75, width: 56, every: 4, label: Corridor, colour: "#0072B2"}
  band-limited: {<<: *corridor, kind: sphere, label: Band-limited sphere, colour: "#56B4E9"}
  corridor-selected: &selected {<<: *corridor, n: 384, label: "Corridor, selected", colour: "#D55E00",
                                selection: {candidates: [1, 4, 16, 64, 256], metric: first-order, fibre: {}}}
  band-limited-selected: {<<: *selected, kind: sphere, label: "Band-limited, selected", colour: "#882255",
                          selection: &near {candidates: 64, metric: first-order, fibre: {}}}
  sphere-selected: &sphere-selected {kind: sphere, n: 96, p: 4, rate: 1.8125, selection: {<<: *near, words: 2},
                                     label: "Sphere, selected", colour: "#332288"}

  haul-4d: {<<: *4d, rate: 1.9375, b: -0.00005}
  haul-sphere: {<<: *sphere, n: 192, rate: 1.90625}
  haul-corridor: {<<: *corridor, n: 1024, rate: 1.9375, width: 384}
  haul-corridor-selected: {<<: *selected, n: 768, rate: 1.9375, width: 384,
                           selection: &far {candidates: [1, 4, 16, 64, 256], metric: first-order, steps: 1,
                                            fibre: {spans: 10, span_km: 100, baud_gbd: 32, spacing_ghz: 37.5}}}
  haul-sphere-selected: {<<: *sphere-selected, n: 192, rate: 1.9375, selection: {<<: *far, candidates: 64, words: 2}}

  # At 8 bit/4D-symbol. A selection's inner code carries the six bits of the candidate's number too.
  coded-mb: &coded-mb {kind: ideal, n: 16, p: 4, net_rate: 2, code_rate: 7/8, label: Maxwell–Boltzmann, colour: black}
  coded-mb-dbp: {<<: *coded-mb, code_rate: 5/6}
  coded-4d: {<<: *4d, rate: null, net_rate: 2, code_rate: 7/8, b: -0.003}
  coded-sphere: {<<: *sphere, n: 16, rate: null, net_rate: 2, code_rate: 5/6}
  coded-corridor: {<<: *corridor, n: 352, rate: null, net_rate: 2, code_rate: 5/6}
  coded-selected: {<<: *selected, n: 192, rate: null, bits: 294, selection: *near}
  # At 10 bit/4D-symbol. The search has no coded haul.
  far-mb: {kind: ideal, n: 16, p: 4, net_rate: 2.5, code_rate: 7/8, label: Maxwell–Boltzmann, colour: black}
  far-selected: {<<: *selected, n: 768, width: 384, rate: null, bits: 1446, selection: {<<: *far, candidates: 64}}

receivers:
  nr: {code_rate: [5/6, 7/8], layout: standard, decoder: sum-product, passes: 20, iterations: 2, mapping: levels-102, label: NR}

style:
  labels: {span: One span, powers: One span, lasers: One span, no-lasers: "One span, perfect lasers", denser: Blind,
           haul: Long haul, pilots: Pilots alone, blind: Blind, dbp: Back-propagation}

mi: null
bmd: null
bler: null

fibre:
  links:
    span: &span {linewidth_khz: 100}
    haul: &haul {spans: 10, span_km: 100, baud_gbd: 32, spacing_ghz: 37.5, linewidth_khz: 100}
    lasers: {linewidth_khz: [10, 100, 300, 1000]}
    no-lasers: {}
    powers: *span  # a name of its own keeps this sweep out of the span's optima
  dsp:
    pilots: [{pilots: {every: 64}}]
    blind: &blind [power-rotation, &sparse {pilots: {every: 1024}}, phase-search, soft-decisions, soft-decisions]
    dbp: &dbp [{back-propagation: {steps: 32}}, *sparse, phase-search, soft-decisions, soft-decisions]
    denser: [power-rotation, {pilots: {every: [256, 64]}}, phase-search, soft-decisions, soft-decisions]
  phase_window: 8
  baseline: mb
  job_for_each: kind
  figures:
    fig01_receivers:
      caption: Gains over Maxwell–Boltzmann shaping on one span, behind three receivers. Each source has its best launch power.
      columns: 2
      plot: {x: dsp, y: gain}
      where: {demapper: joint}
      y_label: Joint-rate gain (bit/4D-symbol)
      curves:
        - &ideal {links: span, demappers: bcjr, blocks: 192, training_symbols: 32768, dsp: pilots, launch_dbm: 9.1, codes: mb(rate=1.90625)}
        - {<<: *ideal, dsp: blind, launch_dbm: 9.7, codes: [mb(rate=1.90625), 4d]}
        - {<<: *ideal, dsp: dbp, launch_dbm: 10.1}
        - {<<: *ideal, launch_dbm: 9.5, codes: 4d}
        - {<<: *ideal, dsp: dbp, launch_dbm: 10.4, codes: 4d}
        - &short {<<: *ideal, blocks: 128, training_symbols: 16384, launch_dbm: 9.85, codes: [complete, sphere, band]}
        - {<<: *short, dsp: blind, launch_dbm: 10.05}
        - {<<: *short, dsp: dbp, launch_dbm: 10.75}
        - &long {<<: *short, launch_dbm: 10.05, codes: [band-limited, corridor]}
        - {<<: *long, dsp: blind, launch_dbm: 10.25}
        - {<<: *long, dsp: dbp, launch_dbm: 10.85}
        - &rival {<<: *short, blocks: 112, launch_dbm: 10.3, codes: sphere-selected}
        - {<<: *rival, dsp: blind, blocks: 64, launch_dbm: 10.55}
        - {<<: *rival, dsp: dbp, blocks: 64, launch_dbm: 10.95}
        - {<<: *rival, launch_dbm: 10.5, codes: &walled [band-limited-selected, corridor-selected(candidates=64)]}
        - &chosen {<<: *rival, dsp: blind, blocks: 64, launch_dbm: 10.65, codes: *walled}
        - {<<: *chosen, dsp: dbp, launch_dbm: 11.2}
    fig02_receivers_haul:
      caption: The same over ten spans of 100 km.
      columns: 2
      plot: {x: dsp, y: gain}
      where: {demapper: joint}
      y_label: Joint-rate gain (bit/4D-symbol)
      curves:
        - &far-ideal {<<: *ideal, links: haul, blocks: 160, launch_dbm: 0.25, codes: [mb(rate=1.9375), haul-4d]}
        - {<<: *far-ideal, dsp: blind, blocks: 128, launch_dbm: 0.4}
        - {<<: *far-ideal, dsp: dbp, blocks: 128, launch_dbm: 1.3}
        - &far-plain {<<: *far-ideal, training_symbols: 16384, codes: [haul-sphere, haul-corridor]}
        - {<<: *far-plain, dsp: blind, blocks: 64, launch_dbm: 0.4}
        - {<<: *far-plain, dsp: dbp, blocks: 64, launch_dbm: 1.4}
        - {<<: *far-plain, blocks: 112, launch_dbm: 0.7, codes: &both [haul-sphere-selected, haul-corridor-selected(candidates=64)]}
        - &far-chosen {<<: *far-plain, dsp: blind, blocks: 48, launch_dbm: 0.8, codes: *both}
        - {<<: *far-chosen, dsp: dbp, launch_dbm: 1.6}
    fig03_linewidth:
      caption: Gains on one span against the linewidth of each laser, behind the blind receiver with denser pilots. The baseline has the better spacing.
      plot: {x: linewidth_khz, y: gain, panel: every}
      where: {demapper: joint}
      y_label: Joint-rate gain (bit/4D-symbol)
      curves:
        - &drift {links: lasers, dsp: denser, demappers: bcjr, blocks: 80, training_symbols: 24576, launch_dbm: 9.5, codes: mb(rate=1.90625)}
        - {<<: *drift, launch_dbm: 10, codes: 4d}
        - {<<: *drift, blocks: 48, training_symbols: 8192, launch_dbm: 10.25, codes: [sphere, corridor]}
        - {<<: *drift, blocks: 20, training_symbols: 8192, launch_dbm: 10.75, codes: corridor-selected(candidates=64)}
    fig04_candidates:
      caption: Gains of corridor codes against the candidates of their sequence selection, behind the blind receiver.
      plot: {x: candidates, y: gain, colour: demapper, panel: link}
      curves:
        # The search has 64 candidates, or none. The other powers lie between those two, or at the first.
        - {<<: *chosen, launch_dbm: 10.25, codes: corridor-selected(candidates=1)}
        - {<<: *chosen, launch_dbm: 10.5, codes: [corridor-selected(candidates=4), corridor-selected(candidates=16)]}
        - {<<: *chosen, codes: corridor-selected(candidates=64)}
        - {<<: *chosen, blocks: 48, codes: corridor-selected(candidates=256)}
        - {<<: *far-chosen, launch_dbm: 0.4, codes: haul-corridor-selected(candidates=1)}
        - {<<: *far-chosen, launch_dbm: 0.6, codes: [haul-corridor-selected(candidates=4), haul-corridor-selected(candidates=16)]}
        - {<<: *far-chosen, codes: [haul-corridor-selected(candidates=64), haul-corridor-selected(candidates=256)]}
    fig05_power:
      caption: One span behind the blind receiver, against launch power.
      curves:
        - {links: powers, dsp: blind, demappers: bcjr, training_symbols: 24576, codes: [mb(rate=1.90625), 4d]}
        - {links: powers, dsp: blind, demappers: bcjr, codes: [sphere, corridor]}
        - {links: powers, dsp: blind, demappers: bcjr, blocks: 16, codes: corridor-selected(candidates=64)}
    fig06_reference_receivers:
      caption: One span with perfect lasers, and the reference receivers. The data-aided one is told the eight neighbouring symbols, so its rates are not achievable.
      plot: {x: dsp, y: gain}
      where: {demapper: joint}
      y_label: Joint-rate gain (bit/4D-symbol)
      curves: {links: no-lasers, phase_recovery: [false, true], demappers: bcjr, blocks: 40, codes: [mb(rate=1.90625), 4d, sphere, corridor]}

reach:
  links: {span: *span, haul: *haul}
  dsp: {blind: *blind, dbp: *dbp}
  measure: fer
  target: 0.1
  offset_db: 0
  draws: 2
  failures: 24
  max_propagations: 64
  baseline: [coded-mb, coded-mb-dbp, far-mb]
  figures:
    fig07_span_errors:
      caption: Frame error rates on one span at 8 bit/4D-symbol, behind two receivers, with 5G NR codes.
      curves:
        - &high {links: span, dsp: blind, demappers: bcjr, receivers: nr(code_rate=7/8), codes: coded-mb, offset_db: [0, 0.5], training_symbols: 32768}
        - {<<: *high, codes: coded-4d, offset_db: 0}
        - &low {links: span, dsp: blind, demappers: bcjr, receivers: nr(code_rate=5/6), codes: [coded-sphere, coded-corridor, coded-selected]}
        - {<<: *low, dsp: dbp, offset_db: 0.5, codes: coded-mb-dbp, training_symbols: 32768}
        - {<<: *high, dsp: dbp, offset_db: 0.5, codes: coded-4d}
        - {<<: *low, dsp: dbp, offset_db: 0.5, codes: coded-selected}
    fig08_haul_errors:
      caption: The same over whole spans of 100 km, at 10 bit/4D-symbol, behind the blind receiver.
      curves:
        - {links: haul, dsp: blind, demappers: bcjr, max_propagations: 24, receivers: nr(code_rate=7/8), codes: [far-mb, far-selected]}
