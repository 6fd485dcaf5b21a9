# A study of your own: copy it, edit it, and run it with `pamshell run example`.
codes:
  permutation: {kind: permutation, n: 32, energy: 336, p: 4}
  complete: {kind: complete, n: 32, energy: 336, p: 4}
demappers: [symbol, exact]
receiver:
  layout: shortened
  decoder: sum-product
bler:
  target: 1e-2
