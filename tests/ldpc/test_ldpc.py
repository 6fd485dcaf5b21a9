import csv
import hashlib
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binomtest

from pamshell import InputError, NRLdpc
from pamshell.ldpc.algorithms import ALGORITHMS
from pamshell.ldpc.decoder import Decoder
from pamshell.ldpc.encoder import fill_parity
from pamshell.ldpc.graph import LIFTING_SETS

DIGESTS = (Path(__file__).parents[1] / "data" / "nr_ldpc_codewords.csv").read_text().splitlines()


def layers_of(code):
    """Each layer as the (checks, degree) array of its variables."""
    starts, columns, shifts = code.edges
    z = code.lifting_size
    for layer in range(code.layers):
        edges = slice(starts[layer], starts[layer + 1])
        checks = np.arange(min(z, code.checks - layer * z))[:, None]
        yield columns[edges] * z + (checks + shifts[edges]) % z


def plain_posteriors(code, llr, algorithm, iterations):
    """Layered decoding in double precision. Min-sum works in whole steps of 1/32."""
    posterior, layers = llr.astype(float), list(layers_of(code))
    messages = [np.zeros(layer.shape) for layer in layers]
    factor, offset = ALGORITHMS[algorithm]
    for _ in range(iterations):
        for layer, message in zip(layers, messages, strict=True):
            incoming = posterior[layer] - message
            for edge in range(layer.shape[1]):
                others = np.delete(incoming, edge, axis=1)
                if algorithm == "sum-product":
                    product = np.tanh(others / 2).prod(axis=1)
                    message[:, edge] = 2 * np.arctanh(product * (1 - 2.0**-23))
                else:
                    least = np.minimum(np.abs(others).min(axis=1), 1023 / 32)
                    size = np.maximum(np.floor(32 * least * factor + 0.5) / 32 - offset, 0)
                    message[:, edge] = size * np.where(others < 0, -1, 1).prod(axis=1)
            posterior[layer] = incoming + message
    return posterior


@pytest.mark.parametrize(
    "row", list(csv.DictReader(DIGESTS)), ids=lambda row: f"{row['k']},{row['n']}"
)
def test_codewords_equal_sionna(row):
    k, n = int(row["k"]), int(row["n"])
    code = NRLdpc(k, n)
    message = np.unpackbits(
        np.frombuffer(hashlib.shake_128(f"{k},{n}".encode()).digest(k // 8 + 1), np.uint8)
    )[:k]
    assert (code.base_graph, code.lifting_size, code.lifting_set) == tuple(
        int(row[name]) for name in ("base_graph", "lifting_size", "lifting_set")
    )
    assert hashlib.sha256(np.packbits(code.encode(message))).hexdigest() == row["codeword_sha256"]


def test_every_lifting_size_encodes_and_decodes():
    rng, seen = np.random.default_rng(0), set()
    sizes = [(22 * z - 1, 26 * z) for z in LIFTING_SETS] + [
        (c * z, 4 * c * z) for z in LIFTING_SETS for c in (6, 10)
    ]
    for k, n in sizes:
        code = NRLdpc(k, n)
        seen.add(code.lifting_size)
        word = np.zeros((1, code.variables), np.uint8)
        word[0, :k] = rng.integers(0, 2, k)
        fill_parity(code, word)
        assert not any((word[0, layer].sum(axis=1) % 2).any() for layer in layers_of(code))
        llr = 6.0 - 12.0 * code.encode(word[0, :k]) + rng.standard_normal(n)
        for algorithm in ("sum-product", "min-sum"):
            assert (code.decode(llr, algorithm) == word[0, :k]).all(), (k, n, algorithm)
    assert seen == set(LIFTING_SETS) and len(seen) == 51


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "size", [(12, 40), (40, 120), (292, 500), (1000, 1300), (4500, 6000), (8448, 10860)]
)
def test_decoders_equal_a_plain_one_also_across_passes(size, algorithm):
    code = NRLdpc(*size)
    llr = np.round(32 * (1.5 + 3 * np.random.default_rng(1).standard_normal(code.variables))) / 32
    decoder = Decoder(code, algorithm)
    places = decoder.place(np.arange(code.variables))
    channel, bits, extrinsic = decoder.blank(), np.empty(decoder.length, np.uint8), decoder.blank()
    channel[places] = llr
    assert decoder.run(channel, 2, bits) == (2, False)
    assert decoder.run(channel, 1, bits, resume=True, extrinsic=extrinsic) == (1, False)
    wanted = plain_posteriors(code, llr, algorithm, 3)
    np.testing.assert_allclose(
        extrinsic[places] + llr, wanted, atol=0.02 * (algorithm == "sum-product")
    )
    assert (bits[places] == (wanted < 0))[np.abs(wanted) > 0.02].all()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_huge_llrs_do_not_disturb_a_long_run(algorithm):
    code, rng = NRLdpc(1000, 5000), np.random.default_rng(2)
    bits = rng.integers(0, 2, 1000)
    llr = np.where(code.encode(bits), -np.inf, np.inf)
    llr[-1] *= -1  # one wrong and certain parity bit: the syndrome never clears
    assert (code.decode(llr, algorithm, 200) == bits).all()


def test_repeated_bits_are_combined():
    code = NRLdpc(40, 1200)
    bits = np.arange(40) % 2
    llr = 1.0 - 2.0 * code.encode(bits)
    llr[-320:] *= -0.5  # the last copy of every bit is wrong
    assert (code.decode(llr) == bits).all()


@pytest.mark.parametrize(("ebn0_db", "reference"), [(2.3, 0.19), (2.4, 0.037)])
def test_frame_error_rate_on_bpsk(ebn0_db, reference):
    code, rng = NRLdpc(8448, 10860), np.random.default_rng(3)
    variance = 1 / (2 * 8448 / 10860 * 10 ** (ebn0_db / 10))
    bits = rng.integers(0, 2, (600, 8448), dtype=np.uint8)
    y = 1.0 - 2.0 * code.encode(bits) + variance**0.5 * rng.standard_normal((600, 10860))
    failed = int((code.decode(2 * y / variance) != bits).any(axis=1).sum())
    assert binomtest(failed, 600, reference).pvalue > 1e-3


def test_bad_input_is_named():
    code = NRLdpc(40, 120)
    for call, message in [
        (lambda: NRLdpc(8449, 10000), "above the limit of 8448"),
        (lambda: NRLdpc(100, 100), "n must be at least 101"),
        (lambda: NRLdpc(5000, 25000), "segmentation"),
        (lambda: code.decode(np.full(120, np.nan)), "NaN"),
        (lambda: code.decode(np.ones(119)), "shape"),
        (lambda: code.decode(np.ones(120), "minsum"), "did you mean 'min-sum'"),
        (lambda: code.decode(np.ones(120), iterations=0), "at least 1"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
