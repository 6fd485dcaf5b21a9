import itertools

import numpy as np
import plain
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.special import logsumexp

from pamshell import InputError, LimitError, ShellCode, Spreading, demap
from pamshell.demap.registry import prepare

CODES = [
    ShellCode.permutation((3, 2, 1, 1)),
    ShellCode.permutation((3, 0, 2, 1)),
    ShellCode.permutation((0, 4)),
    ShellCode.partial(7, 103, 4, 2),
    ShellCode.complete(6, 78, 4),
    ShellCode.complete(3, 251, 8),
    ShellCode.sphere(5, 61, 4),
]
BIG = ShellCode.permutation((23, 15, 9, 3))


def expected(code, method, y, sigma, priors):
    if method == "symbol":
        share = np.bincount(plain.words_of(code).ravel() // 2, minlength=code.p)
        singles = 2 * np.flatnonzero(share)[:, None] + 1
        rows = [
            plain.llrs(singles, code.p, y[[i]], sigma, priors[[i]], np.log(share[share > 0]))
            for i in range(code.n)
        ]
        return np.vstack(rows)
    words = plain.words_of(code, shell=method == "bcjr")
    reduce = np.max if method == "orbit" else logsumexp
    return plain.llrs(words, code.p, y, sigma, priors, reduce=reduce)


@pytest.mark.parametrize("code", CODES, ids=repr)
@pytest.mark.parametrize("method", ["symbol", "orbit", "bcjr", "exact", "exhaustive"])
def test_llrs_equal_enumeration(code, method):
    rng = np.random.default_rng(1)
    for sigma, prior_size in itertools.product([0.01, 0.3, 1.0, 10.0], [0, 2, 25]):
        # One word of the code, and one that is far from all of them.
        y = np.vstack([plain.received(code, sigma, rng), rng.uniform(-9, 9, code.n)])
        priors = prior_size * rng.standard_normal((2, code.n, code.p.bit_length()))
        found = demap(code, y, sigma, method, priors if prior_size else None)
        wanted = [expected(code, method, y[i], sigma, priors[i]) for i in range(2)]
        np.testing.assert_allclose(found, np.clip(wanted, -60, 60), atol=1e-8)


def test_exhaustive_sums_over_the_expurgated_and_spread_codebook():
    code = CODES[0]
    y = plain.received(code, 1.0, np.random.default_rng(2))[0]
    spreading = Spreading(code.size, 11, 5)
    everything, used = plain.words_of(code), np.arange(2**code.bits)
    for options, words in [
        ({"expurgated": True}, everything[used]),
        ({"spreading": spreading}, everything[(11 * used + 5) % code.size]),
    ]:
        wanted = np.clip(plain.llrs(words, 4, y, 1.0), -60, 60)
        np.testing.assert_allclose(demap(code, y, 1.0, "exhaustive", **options), wanted, atol=1e-9)


def test_orbit_sum_adds_the_best_orbit_of_each_class():
    code = ShellCode.partial(7, 103, 4, 2)
    y = plain.received(code, 1.0, np.random.default_rng(3))[0]
    words = plain.words_of(code)
    scores = np.log(np.cosh(words * y)).sum(axis=1)
    first = np.array([plain.counts_of(word, 4) == code.type_classes[0] for word in words])
    frozen = [
        np.logaddexp(
            *(scores[(words[:, 0] == a) & c].max(initial=-np.inf) for c in (first, ~first))
        )
        for a in (1, 3, 5, 7)
    ]
    wanted = np.logaddexp(*frozen[:2]) - np.logaddexp(*frozen[2:])
    assert demap(code, y, 1.0, "orbit-sum")[0, 1] == pytest.approx(wanted)


def test_orbit_with_priors_equals_the_hungarian_method_at_full_size():
    rng = np.random.default_rng(4)
    y, priors = plain.received(BIG, 0.8, rng)[0], 3 * rng.standard_normal((50, 3))
    priors[:, 0] = 0
    a, labels = np.array([1, 3, 5, 7]), np.array([[0, 0], [0, 1], [1, 1], [1, 0]])
    weights = np.log(np.cosh(np.outer(y, a) / 0.64)) - priors[:, 1:] @ labels.T
    best = []
    for frozen in range(4):
        matrix = weights[
            1:, np.repeat(range(4), np.array([23, 15, 9, 3]) - (np.arange(4) == frozen))
        ]
        best.append(weights[0, frozen] + matrix[linear_sum_assignment(-matrix)].sum())
    wanted = np.logaddexp(*best[:2]) - np.logaddexp(*best[2:]) - priors[0, 1]
    assert demap(BIG, y, 0.8, "orbit", priors)[0, 1] == pytest.approx(wanted)


def test_orbit_handles_ties():
    y = np.tile([1.0, -1.0, 2.0, 2.0, 0.0], 10)
    with_priors = demap(BIG, y, 1.0, "orbit", np.zeros((50, 3)))
    np.testing.assert_allclose(with_priors, demap(BIG, y, 1.0, "orbit"), atol=1e-9)


@pytest.mark.parametrize("method", ["symbol", "orbit", "bcjr", "exact"])
@pytest.mark.parametrize("snr_db", [-10, 5, 13, 20, 60])
def test_single_precision_follows_double_at_any_snr(method, snr_db):
    rng, sigma = np.random.default_rng(5), (10.6 / 10 ** (snr_db / 10)) ** 0.5
    y = plain.received(BIG, sigma, rng, 40).astype(np.float32)
    for priors in (None, 4 * rng.standard_normal((40, 50, 3)).astype(np.float32)):
        double = demap(BIG, y, sigma, method, priors)
        single = prepare(BIG, method, dtype=np.float32)(y, sigma, priors)
        assert np.isfinite(double).all()
        np.testing.assert_allclose(single.clip(-25, 25), double.clip(-25, 25), atol=2e-3)


@pytest.mark.parametrize("method", ["symbol", "orbit", "bcjr"])
def test_long_words(method):
    code = ShellCode.partial(1000, 10600, 4, 2)
    x = plain.received(code, 0.0, np.random.default_rng(6))[0]
    labels = np.array([plain.label(int(symbol), 4) for symbol in x])
    assert ((demap(code, x, 0.003, method) < 0) == labels).all()


def test_batches_keep_their_shape_and_words_do_not_affect_each_other():
    y = plain.received(BIG, 0.7, np.random.default_rng(7), 21)
    together = demap(BIG, y.reshape(3, 7, 50), 0.7, "bcjr")
    assert together.shape == (3, 7, 50, 3)
    assert (together[2, 5] == demap(BIG, y[19], 0.7, "bcjr")).all()
    assert demap(BIG, np.empty((0, 50)), 0.7).shape == (0, 50, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sigma": 0}, "sigma must be positive"),
        ({"sigma": np.nan}, "sigma must be one finite"),
        ({"y": [np.nan] * 50}, "NaN"),
        ({"y": np.ones(49)}, r"shape \(\.\.\., 50\)"),
        ({"y": np.ones(50, complex)}, "real numbers"),
        ({"method": "orbits"}, "did you mean 'orbit'"),
        ({"priors": np.ones((2, 50, 3))}, "priors must have shape"),
        ({"code": ShellCode.permutation((30, 15, 5))}, "power of two"),
        ({"expurgated": True}, "only `exhaustive`"),
        ({"method": "no_such_module:f"}, "cannot load"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        demap(**{"code": BIG, "y": np.ones(50), "sigma": 1.0, **change})


def test_limits_name_a_method_that_fits():
    with pytest.raises(LimitError, match="`exact` gives"):
        demap(BIG, np.ones(50), 1.0, "exhaustive")
    with pytest.raises(LimitError, match="would fit: symbol, orbit, bcjr"):
        demap(ShellCode.partial(1000, 10600, 4, 1), np.ones(1000), 1.0, "exact")
