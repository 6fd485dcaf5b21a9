# The paper at its own parameters, and the figures that go beyond it. The keys are in
# docs/study-reference.md. One budget is below the paper's: Figures 2 and 3 use 1,000 Murty
# samples a point, not 100,000. archival.yaml has them all.
paper: true
seed: 1

codes:
  # n = 50, E = 530, 8-PAM. The permutation code is Code 2 of Figure 3.
  permutation: {counts: [23, 15, 9, 3], label: Permutation, colour: "#0072B2"}
  4-class: {n: 50, energy: 530, p: 4, k: 4, colour: "#D55E00"}
  complete: {kind: complete, n: 50, energy: 530, p: 4, label: Complete, colour: "#009E73"}
  sphere: {kind: sphere, n: 50, energy: 530, p: 4, label: Sphere, colour: "#CC79A7"}
  uniform: {kind: uniform, n: 50, p: 4, rate: 1.84, label: "Unshaped, 1.85 bits", colour: "#000000"}
  uniform-full: {kind: uniform, n: 50, p: 4, label: "Unshaped, 2.28 bits", colour: "#999999"}
  # The other codes of Figure 3.
  n50-1: {kind: permutation, n: 50, energy: 354, p: 4, label: Code 1, colour: "#332288"}
  n50-2: {kind: permutation, n: 50, energy: 530, p: 4, label: Code 2, colour: "#0072B2"}
  n50-3: {kind: permutation, n: 50, energy: 706, p: 4, label: Code 3, colour: "#56B4E9"}
  n50-4: {kind: permutation, n: 50, energy: 882, p: 4, label: Code 4, colour: "#E69F00"}
  n50-5: {kind: permutation, n: 50, energy: 1058, p: 4, label: Code 5, colour: "#882255"}
  # Figure 2.
  n12-1: {counts: [5, 5, 1, 1], label: Code 1, colour: "#332288"}
  n12-2: {counts: [5, 3, 3, 1], label: Code 2, colour: "#0072B2"}
  n12-3: {counts: [4, 4, 2, 2], label: Code 3, colour: "#56B4E9"}
  n12-4: {counts: [4, 2, 4, 2], label: Code 4, colour: "#E69F00"}
  n12-5: {counts: [3, 3, 3, 3], label: Code 5, colour: "#882255"}

receivers:
  # The paper names neither its layout nor its decoder. This one comes closest to its gains, and
  # was picked for that reason.
  punctured-min-sum: {layout: punctured, decoder: min-sum, label: "Punctured, min-sum"}
  shortened-sum-product: {layout: shortened, decoder: sum-product, label: "Shortened, sum-product"}

mi:
  snr_db: {start: 0, stop: 26}
  samples: 10000
  figures:
    fig02_mi_n12:
      caption: Mutual information of five permutation codes with n = 12.
      codes: [n12-1, n12-2, n12-3, n12-4, n12-5]
      samples: 100000
      murty: {list_sizes: 3125, snr_db: {start: 4, stop: 26, step: 2}, samples: 1000}
    fig03_mi_n50:
      caption: Mutual information of five permutation codes with n = 50.
      codes: [n50-1, n50-2, n50-3, n50-4, n50-5]
      murty: {list_sizes: 15625, snr_db: {start: 12, stop: 24}, samples: 1000}
    extra_list_bias:
      caption: How much a Murty list overestimates the mutual information.
      show: bias
      codes: permutation
      murty:
        list_sizes: [1, 5, 25, 125, 625, 3125, 15625]
        snr_db: [10, 12, 13, 14, 15, 16]
        samples: 1000

bmd:
  snr_db: {start: 8, stop: 18, step: 0.5}
  samples: 20000
  figures:
    fig04_bmd:
      caption: BMD rates at n = 50 and E = 530.
      curves:
        - {codes: [permutation, 4-class], demappers: [symbol, bcjr, orbit]}
        - {codes: complete, demappers: [symbol, bcjr]}
        - {codes: permutation, demappers: exact}

bler:
  target: 1e-3
  step_db: 0.05
  frame_errors: 50
  max_frames: 400000
  figures:
    fig05_bler:
      caption: Block error rates at n = 50 and E = 530, with the (10860, 8448) LDPC code.
      curves:
        - {codes: [permutation, 4-class], demappers: [symbol, bcjr, orbit], receivers: punctured-min-sum}
        - {codes: complete, demappers: [symbol, bcjr], receivers: punctured-min-sum}

block_length:
  lengths: [10, 14, 20, 30, 50, 70, 100, 140, 200, 300, 500]
  power: 10.6
  rate: 1.9
