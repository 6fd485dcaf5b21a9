# The search for the best iterative scheme. It has a seed of its own: paper.yaml reports the
# winner on another one, so that choosing does not flatter the result. Every receiver has the
# `shortened` layout, sum-product, and at most 40 decoder iterations in all.
seed: 100

codes:
  permutation: {counts: [23, 15, 9, 3], label: Permutation, colour: "#0072B2"}
  4-class: {n: 50, energy: 530, p: 4, k: 4, colour: "#D55E00"}
  10-class: {n: 50, energy: 530, p: 4, k: 10, colour: "#E69F00"}  # the fewest classes for 81 bits
  complete: {kind: complete, n: 50, energy: 530, p: 4, label: Complete, colour: "#009E73"}

receivers:
  1×40: &plain {layout: shortened, decoder: sum-product, iterations: 40}
  10×4: &looped {<<: *plain, passes: 10, iterations: 4}
  signs-strong: {<<: *looped, mapping: signs-strong}
  signs-weak: {<<: *looped, mapping: signs-weak}
  msb-strong: {<<: *looped, mapping: msb-strong}
  msb-weak: {<<: *looped, mapping: msb-weak}
  lsb-strong: {<<: *looped, mapping: lsb-strong}
  lsb-weak: {<<: *looped, mapping: lsb-weak}
  natural: {<<: *looped, labelling: natural}
  antigray: {<<: *looped, labelling: antigray}
  lsb-strong natural: &tuned {<<: *looped, mapping: lsb-strong, labelling: natural}
  lsb-strong 20×2: {<<: *looped, mapping: lsb-strong, passes: 20, iterations: 2}
  lsb-strong natural 5×8: {<<: *tuned, passes: 5, iterations: 8}
  lsb-strong natural 20×2: {<<: *tuned, passes: 20, iterations: 2}
  lsb-strong natural 40×1: {<<: *tuned, passes: 40, iterations: 1}

mi: null
bmd: null
bler:
  target: 1e-2
  frame_errors: 30
  figures:
    extra_search_bits:
      caption: Mappings and labellings, with 10 passes of 4 iterations.
      show: cost
      curves:
        - &baseline {codes: permutation, demappers: symbol, receivers: 1×40}
        - codes: complete
          demappers: bcjr
          receivers: [10×4, signs-strong, signs-weak, msb-strong, msb-weak, lsb-strong, lsb-weak,
                      natural, antigray, lsb-strong natural]
    extra_search_codes:
      caption: Codes and schedules, with the best mapping and labelling.
      show: cost
      curves:
        - *baseline
        - codes: complete
          demappers: bcjr
          receivers: [lsb-strong natural 5×8, lsb-strong natural, lsb-strong natural 20×2,
                      lsb-strong natural 40×1]
        - {codes: [permutation, 4-class, 10-class], demappers: exact, receivers: lsb-strong natural 20×2}
        - {codes: 4-class, demappers: orbit, receivers: lsb-strong natural 20×2}
    extra_search_depth:
      caption: Both labellings down to 1e-3, in case one has an error floor.
      target: 1e-3
      curves:
        - *baseline
        - {codes: complete, demappers: bcjr, receivers: [lsb-strong 20×2, lsb-strong natural 20×2]}
