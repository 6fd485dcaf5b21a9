# The paper study at the paper's 100,000 Murty samples, with error rates down to 1e-5. It takes
# days on a laptop; docs/cluster.md says how to spread it. It extends whatever `paper` has stored.
extends: paper

mi:
  samples: 100000
  figures:
    fig02_mi_n12: {murty: {samples: 100000}}
    fig03_mi_n50: {murty: {samples: 100000}}
    extra_list_bias: {murty: {samples: 100000}}

bmd:
  samples: 200000

bler:
  target: 1e-5
  frame_errors: 100
  max_frames: 5e7
  figures:
    extra_comparisons: {target: 1e-5}
    # Gains are read where the paper reads them.
    extra_iterative_cost: {target: 1e-3}
    extra_sensitivity: {target: 1e-3}
    extra_four_class: {target: 1e-3}
