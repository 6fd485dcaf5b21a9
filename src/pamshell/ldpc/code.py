"""`pamshell.NRLdpc`."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pamshell import checks
from pamshell.ldpc.decoder import Decoder
from pamshell.ldpc.encoder import fill_parity
from pamshell.ldpc.graph import Graph


class NRLdpc(Graph):
    """The (n, k) LDPC code of 3GPP TS 38.212: redundancy version 0, no bit interleaver.

    >>> ldpc = NRLdpc(k=8448, n=10860)
    >>> ldpc.base_graph, ldpc.lifting_size
    (1, 384)
    >>> bits = np.arange(8448) % 2
    >>> bool((ldpc.decode(4.0 - 8.0 * ldpc.encode(bits)) == bits).all())
    True
    """

    def encode(self, bits: ArrayLike) -> NDArray[np.uint8]:
        """(..., k) bits → (..., n) bits."""
        bits = checks.bits("bits", bits, self.k)
        codewords = np.zeros((bits.size // self.k, self.variables), dtype=np.uint8)
        codewords[:, : self.k] = bits.reshape(-1, self.k)
        fill_parity(self, codewords)
        return codewords.take(self.sent, axis=1).reshape(*bits.shape[:-1], self.n)

    def decode(
        self, llr: ArrayLike, algorithm: str = "sum-product", iterations: int = 25
    ) -> NDArray[np.uint8]:
        """(..., n) LLRs ln P(0)/P(1) → (..., k) bits, by a layered schedule with a syndrome stop.

        `algorithm` is `sum-product`, `min-sum`, `normalised-min-sum` (factor 0.75) or
        `offset-min-sum` (offset 0.5). Give true LLRs: they are clipped at ±32, and min-sum rounds
        them to steps of 1/32.
        """
        llr = checks.llrs("llr", llr, self.n)
        iterations = checks.integer("iterations", iterations, 1)
        decoder = Decoder(self, algorithm)
        sent, message = decoder.place(self.sent), decoder.place(np.arange(self.k))
        repeats = len(np.unique(sent)) < self.n
        channel, decided = decoder.blank(), np.empty(decoder.length, dtype=np.uint8)
        bits = np.empty((*llr.shape[:-1], self.k), dtype=np.uint8)
        for received, out in zip(llr.reshape(-1, self.n), bits.reshape(-1, self.k), strict=True):
            received = np.clip(received, -1e4, 1e4, dtype=np.result_type(received, np.float32))
            channel[sent] = np.bincount(sent, received)[sent] if repeats else received
            decoder.run(channel, iterations, decided)
            decided.take(message, out=out)
        return bits
