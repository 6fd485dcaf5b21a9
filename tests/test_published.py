"""The figures in the manual against the results in reference/."""

import math
import re
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import pamshell as ps

ROOT = Path(__file__).parents[1]


@cache
def tables(study):
    return ps.load(ROOT / "reference" / study)


def row(study, table, **wanted):
    found = tables(study)[table]
    for name, value in wanted.items():
        found = found[found[name] == value]
    (only,) = found.itertuples()
    return only


def threshold(study, code, demapper, receiver, level=1e-2):
    names = {"code": code, "demapper": demapper, "receiver": receiver}
    return row(study, "bler_thresholds", level=level, **names)


def gap(*curve):
    return f"{threshold(*curve).snr_norm_db:.2f}"


def gain(better, baseline, level=1e-2):
    a, b = (threshold("paper", *curve, level) for curve in (better, baseline))
    error = 1.96 * math.hypot(a.stderr_db, b.stderr_db)
    return f"{b.snr_norm_db - a.snr_norm_db:.2f} ± {error:.2f}"


def optimum(link, code, demapper, recovery):
    names = {"code": code, "demapper": demapper, "phase_recovery": recovery}
    return row("fibre", "fibre_optima", link=link, dimensions=4, **names)


def rate_gain(*curve):
    found = optimum(*curve)
    return f"{found.gain:+.3f} ± {found.gain_high - found.gain:.3f}".replace("-", "−")


def reach(link, code, receiver, recovery):
    names = {"code": code, "receiver": receiver, "phase_recovery": recovery}
    found = row("fibre", "reach_optima", link=link, **names)
    error = max(found.length_high_km - found.length_km, found.length_km - found.length_low_km)
    digits = 1 if link == "span" else 0
    return f"{found.length_km:.{digits}f} ± {error:.{digits}f}"


def cells(*texts):
    return f"| {' | '.join(texts)} |"


def fibre_rates():
    for link, code, demapper in [
        ("span", "band-16-160-224", "bcjr"),
        ("span", "sphere-16-29", "bcjr"),
        ("span", "complete-24-40", "bcjr"),
        ("span", "4-class-32-53", "exact"),
        ("span", "permutation-32-54", "exact"),
        ("span", "uniform-16", "symbol"),
        ("haul", "sphere-96-176", "bcjr"),
        ("haul", "band-48-568-632", "bcjr"),
        ("haul", "complete-96-168", "bcjr"),
        ("haul", "4-class-48-83", "exact"),
        ("haul", "permutation-400-736", "bcjr"),
        ("haul", "uniform-16", "symbol"),
    ]:
        gains = [rate_gain(link, code, d, r) for r in (False, True) for d in (demapper, "joint")]
        yield cells(f"{optimum(link, code, 'joint', False).snr_db:.2f}", *gains)
    for link, code in [("span", "mb-1.90625"), ("haul", "mb-1.8125")]:
        found = [optimum(link, code, d, r) for r in (False, True) for d in ("symbol", "joint")]
        rates = [f"{best.rate:.3f} ± {best.rate_high - best.rate:.3f}" for best in found]
        yield cells(f"{found[0].snr_db:.2f}", *rates)


def fibre_lengths():
    for scheme in [
        ("span", "band-16-120-184", "19/24"),
        ("span", "sphere-16-27", "37/48"),
        ("span", "complete-24-38", "29/36"),
        ("span", "uniform-16", "2/3"),
        ("span", "mb-16-1.75", "3/4"),
        ("haul", "sphere-96-156", "19/24"),
        ("haul", "complete-96-156", "19/24"),
        ("haul", "uniform-96", "2/3"),
        ("haul", "mb-96-1.625", "19/24"),
    ]:
        yield cells(scheme[2], reach(*scheme, False), reach(*scheme, True))
    yield cells("19/24", reach("span", "band-16-120-184", "19/24 once", False))
    yield cells("29/36", reach("span", "complete-24-38", "29/36 once", False))


def fibre_headlines():
    for code in ("band-16-160-224", "sphere-16-29", "complete-24-40"):
        yield rate_gain("span", code, "joint", False)
    yield rate_gain("span", "band-16-160-224", "joint", True)
    yield reach("span", "band-16-120-184", "19/24", False)
    yield reach("span", "uniform-16", "2/3", False)


def frontier_headlines():
    for curve in [
        ("oess-2", "exact", "looped"),
        ("complete-2", "exact", "looped"),
        ("ideal-2", "symbol", "once"),
    ]:
        found = threshold("frontier", *curve, 1e-3)
        yield f"{found.snr_norm_db:.3f} ± {1.96 * found.stderr_db:.3f}"


def frontier_families():
    for family in ("complete", "band", "ess", "oess"):
        codes = [f"{family}-{bits}" for bits in ("1.5", "2", "2.5")]
        receivers = [("symbol", "once"), ("exact", "looped")]
        yield cells(*(" / ".join(gap("frontier", c, *r, 0.1) for r in receivers) for c in codes))


def claims():
    found = tables("paper")["claims"]
    headlines = found[found["where"].str.startswith("Abstract")]
    assert len(headlines) == 4
    for claim in headlines.itertuples():
        gains = re.findall(r"\d\.\d+ ± \d\.\d+", claim.detail)
        yield cells(claim.claim, claim.printed, *gains, claim.verdict)
    count = Counter(found["verdict"])
    yield (
        f"{count['reproduced']} are reproduced, {count['depends on the receiver']} depends on the "
        f"receiver, {count['not reproduced']} are not reproduced and {count['erratum']} are errata"
    )


def error_rates():
    found = tables("paper")["bler_thresholds"]
    found = found[found["receiver"].isin(["punctured-min-sum", "shortened-sum-product"])]
    deepest = found[found["level"] == 1e-3]
    assert len(deepest) == 17
    return [f"{t.snr_db:.3f} ± {1.96 * t.stderr_db:.3f}" for t in deepest.itertuples()]


BASELINE, BEST = ("permutation", "symbol", "once"), ("complete", "bcjr", "tuned")


def iterative_headlines():
    yield gain(BEST, BASELINE, 1e-3)
    yield gap("paper", *BEST)
    yield gap("paper", "sphere", "symbol", "once-mapped")
    yield gap("paper", "sphere", "bcjr", "tuned")


def iterative_gains():
    for curve in [
        ("permutation", "symbol", "once-mapped"),
        ("complete", "bcjr", "once"),
        ("permutation", "orbit", "looped"),
        ("permutation", "exact", "looped"),
        ("complete", "bcjr", "looped"),
        BEST,
        ("sphere", "symbol", "once-mapped"),
        ("sphere", "bcjr", "tuned"),
    ]:
        yield cells(gap("paper", *curve), gain(curve, BASELINE))


def comparisons():
    for study, receiver in [("paper", "shortened-sum-product"), ("pam16", "default")]:
        for code, better in [("permutation", "orbit"), ("complete", "bcjr"), ("sphere", "bcjr")]:
            plain = gap(study, code, "symbol", receiver)
            yield cells(plain, f"`{better}` {gap(study, code, better, receiver)}")


def search():
    def found(receiver):
        return gap("search", "complete", "bcjr", receiver)

    yield f"`gray` {found('10×4')}, `natural` {found('natural')}, `antigray` {found('antigray')}"
    yield f"`lsb-` **{found('lsb-strong')}**, {found('lsb-weak')}"
    yield f"20×2 **{found('lsb-strong natural 20×2')}**, 40×1 {found('lsb-strong natural 40×1')}"


def list_bias():
    for number in range(1, 6):
        names = {"code": f"n50-{number}", "list_size": 5**6, "samples": 100_000}
        points = [row("archival", "mi", snr_db=snr_db, **names) for snr_db in (12, 14, 16, 18)]
        assert all(1.96 * point.bias_stderr < 0.0002 for point in points)
        yield cells(*(f"{point.bias:.4f}" for point in points))


def deep_error_rates():
    found = tables("archival")["bler_thresholds"]
    deepest = found[found["level"] == 1e-4]
    assert len(deepest) == 8
    for t in deepest.itertuples():
        baseline = threshold("archival", t.code, "symbol", t.receiver, 1e-4)
        error = 1.96 * math.hypot(t.stderr_db, baseline.stderr_db)
        better = (
            [] if t.demapper == "symbol" else [f"{baseline.snr_db - t.snr_db:.2f} ± {error:.2f}"]
        )
        snr = f"{t.snr_db:.3f} ± {1.96 * t.stderr_db:.3f}"
        yield cells(f"`{t.demapper}`", snr, f"{t.frames:,}", f"{t.frame_errors}", *better)


def test_the_archival_run_has_the_budgets_of_the_paper():
    found = tables("archival")
    lists = found["mi"].query("method == 'murty' and code != 'permutation'")
    assert len(lists) == 110 and set(lists["samples"]) == {100_000}
    curves = found["bler_thresholds"].query("level == 1e-4")[["code", "demapper", "receiver"]]
    above = found["bler"].merge(curves).query("bler >= 1e-4")
    assert len(above) > 8 * 8 and above["frame_errors"].min() >= 50
    assert list(found["claims"]["verdict"]) == list(tables("paper")["claims"]["verdict"])


HEADLINES = [fibre_headlines, frontier_headlines, claims, iterative_headlines]
DETAILS = [fibre_rates, fibre_lengths, error_rates, iterative_gains, comparisons, search]
ARCHIVAL = [deep_error_rates, list_bias]


@pytest.mark.parametrize(
    ("page", "figures"),
    [
        *(("README.md", figures) for figures in HEADLINES),
        *(("docs/results.md", figures) for figures in HEADLINES + DETAILS + ARCHIVAL),
        ("docs/frontier.md", frontier_headlines),
        ("docs/frontier.md", frontier_families),
    ],
)
def test_a_page_gives_the_published_figures(page, figures):
    text = " ".join((ROOT / page).read_text(encoding="utf-8").split())
    wanted = list(figures())
    assert wanted and [figure for figure in wanted if figure not in text] == []
