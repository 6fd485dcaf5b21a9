# 16-PAM through the whole pipeline, with the paper's LDPC code: 105 words of 24 symbols a frame.
seed: 1

codes:
  permutation: {kind: permutation, n: 24, energy: 984, p: 8, label: Permutation}
  4-class: {n: 24, energy: 984, p: 8, k: 4}
  complete: {kind: complete, n: 24, energy: 984, p: 8, label: Complete}
  sphere: {kind: sphere, n: 24, energy: 984, p: 8, label: Sphere}

receiver: {layout: shortened, decoder: sum-product, label: "16-PAM, shortened, sum-product"}

mi:
  snr_db: {start: 6, stop: 30, step: 2}
  samples: 4000
  figures:
    extra_mi:
      codes: [permutation, 4-class]
      murty: {list_sizes: 3125, snr_db: [20, 22, 24, 26], samples: 1000}
    extra_mi_shells: {codes: [complete, sphere]}

bmd:
  snr_db: {start: 14, stop: 24}
  samples: 10000
  figures:
    extra_bmd:
      curves: &curves
        - {codes: [permutation, 4-class], demappers: [symbol, orbit]}
        - {codes: [complete, sphere], demappers: [symbol, bcjr]}

bler:
  target: 1e-2
  step_db: 0.1
  figures:
    extra_bler: {curves: *curves}
