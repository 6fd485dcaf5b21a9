"""The figures in the manual against the results in reference/.

Each function gives whole passages, a figure with the words or the row that name it. A page must
hold each of them once.
"""

import math
import re
from collections import Counter
from functools import cache
from itertools import combinations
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


def optimum(link, code, dsp="blind", demapper="joint"):
    return row("fibre", "fibre_optima", link=link, code=code, dsp=dsp, demapper=demapper)


def signed(value, margin, digits=3):
    return f"{value:+.{digits}f} ± {margin:.{digits}f}".replace("-", "−")


def rate_gain(*curve):
    found = optimum(*curve)
    if found.code == found.baseline:
        return f"{found.rate:.3f} ± {found.rate_high - found.rate:.3f}"
    return signed(found.gain, found.gain_high - found.gain)


def lead(code, rival, demapper="joint"):
    """On the span, behind the blind receiver."""
    a, b = (optimum("span", name, "blind", demapper) for name in (code, rival))
    return signed(a.rate - b.rate, math.hypot(a.rate_high - a.rate, b.rate_high - b.rate))


def length(code, dsp="blind"):
    found = row("fibre", "reach_optima", code=code, dsp=dsp)
    margin = max(found.length_high_km - found.length_km, found.length_km - found.length_low_km)
    digits = 1 if found.link == "span" else 0
    return f"{found.length_km:.{digits}f} ± {margin:.{digits}f}"


def cells(*texts):
    return f"| {' | '.join(texts)} |"


def table(rows):
    return "\n".join(cells(*texts) for texts in rows)


SELECTED = "corridor-selected(candidates=64)"
SPAN = {
    "Maxwell–Boltzmann": "mb(rate=1.90625)",
    "4D source": "4d",
    "Complete, n = 32": "complete",
    "Sphere, n = 24": "sphere",
    "Band, n = 16": "band",
    "Band-limited sphere, n = 512": "band-limited",
    "Corridor, n = 512": "corridor",
    "Sphere, selected": "sphere-selected",
    "Band-limited sphere, selected": "band-limited-selected",
    "Corridor, selected": SELECTED,
}
HAUL = {
    "Maxwell–Boltzmann": "mb(rate=1.9375)",
    "4D source": "haul-4d",
    "Sphere, n = 192": "haul-sphere",
    "Corridor, n = 1,024": "haul-corridor",
    "Sphere, selected": "haul-sphere-selected",
    "Corridor, selected": f"haul-{SELECTED}",
}
CODED = [
    ("span, 8", "Maxwell–Boltzmann", "coded-mb", "blind"),
    ("span, 8", "4D source", "coded-4d", "blind"),
    ("span, 8", "Sphere, n = 16", "coded-sphere", "blind"),
    ("span, 8", "Corridor, n = 352", "coded-corridor", "blind"),
    ("span, 8", "Corridor, selected", "coded-selected", "blind"),
    ("span, 8", "Maxwell–Boltzmann", "coded-mb-dbp", "dbp"),
    ("span, 8", "4D source", "coded-4d", "dbp"),
    ("span, 8", "Corridor, selected", "coded-selected", "dbp"),
    ("haul, 10", "Maxwell–Boltzmann", "far-mb", "blind"),
    ("haul, 10", "Corridor, selected", "far-selected", "blind"),
]


def fibre_rates():
    columns = [("pilots", "joint"), ("blind", "joint"), ("blind", "bcjr"), ("dbp", "joint")]
    for link, codes in [("span", SPAN), ("haul", HAUL)]:
        header = [f"The {link}", "Pilots alone", "Blind", "Blind, BMD", "Back-propagation"]
        rows = [[name, *(rate_gain(link, c, *how) for how in columns)] for name, c in codes.items()]
        yield table([header, ["---"] * 5, *rows])
    plain = max(("sphere", "band"), key=lambda code: optimum("span", code).rate)
    yield f"the corridor code gains {lead('corridor', plain)} over the best plain sphere or band"
    yield (
        f"differs from the band-limited sphere by {lead(SELECTED, 'band-limited-selected')}, "
        f"and by {lead(SELECTED, 'band-limited-selected', 'bcjr')} with BMD"
    )
    most = "corridor-selected(candidates=256)"
    span, haul = rate_gain("span", most), rate_gain("haul", f"haul-{most}")
    yield f"{span} on the span and {haul} on the haul"
    yield (
        f"the 4D source gains {rate_gain('no-lasers', '4d', 'none')} and "
        f"the corridor code {rate_gain('no-lasers', 'corridor', 'none')}. With data-aided "
        f"phase recovery that code gains only {rate_gain('no-lasers', 'corridor', 'data-aided')}"
    )


def fibre_lengths():
    def columns(link, name, code, dsp):
        receiver = row("fibre", "reach_optima", code=code, dsp=dsp).receiver
        code_rate = re.search(r"\d+/\d+", receiver)[0]
        return link, dsp.replace("dbp", "back-propagation"), name, code_rate, length(code, dsp)

    yield table(columns(*each) for each in CODED)


def fibre_headlines():
    yield table(
        [name, rate_gain("span", code), lead(code, "4d"), length(coded)]
        for name, code, coded in [
            ("Sphere (ESS)", "sphere", "coded-sphere"),
            ("Corridor", "corridor", "coded-corridor"),
            ("Corridor with sequence selection", SELECTED, "coded-selected"),
        ]
    )
    yield (
        f"Maxwell–Boltzmann shaping spans {length('coded-mb')} km, "
        f"and the 4D source {length('coded-4d')} km"
    )
    ideal, tuned, best = (length(code, dsp) for *_, code, dsp in CODED if dsp == "dbp")
    yield f"back-propagation, those two and the best code span {ideal}, {tuned} and {best} km"
    rival = "band-limited-selected"
    yield (
        f"ties with a sphere code that has the same corridor and selection "
        f"({lead(SELECTED, rival)}), and loses to it if decoded bit by bit "
        f"({lead(SELECTED, rival, 'bcjr')})"
    )
    yield (
        f"{rate_gain('span', SELECTED, 'pilots')} with pilots alone, "
        f"and {rate_gain('span', SELECTED, 'dbp')} with back-propagation"
    )
    yield f"1,000 km it is {rate_gain('haul', f'haul-{SELECTED}')}"


FRONTIER = [
    ("oess-2", "exact", "looped"),
    ("complete-2", "exact", "looped"),
    ("ideal-2", "symbol", "once"),
]


def frontier_gaps():
    found = [threshold("frontier", *curve, 1e-3) for curve in FRONTIER]
    return [f"{t.snr_norm_db:.3f} ± {1.96 * t.stderr_db:.3f}" for t in found]


def frontier_headlines():
    sphere, constant, ideal = frontier_gaps()
    yield f"come within {sphere} dB of capacity"
    yield f"Constant energy needs {constant} dB, and ideal shaping {ideal}"


def frontier_table():
    names = ["96 bits per word | `exact`, 10×10 | 2.000", "97 bits | `exact`, 10×10 | 2.016"]
    names.append("H(A) = 1.5 | `symbol`, 1×100 | 2.000")
    return [f"{name} | {found} |" for name, found in zip(names, frontier_gaps(), strict=True)]


def frontier_families():
    names = {"Complete": "complete", "Band of three shells": "band", "ESS": "ess"}
    for name, family in (names | {"Optimum ESS": "oess"}).items():
        codes = [f"{family}-{bits}" for bits in ("1.5", "2", "2.5")]
        receivers = [("symbol", "once"), ("exact", "looped")]
        gaps = (" / ".join(gap("frontier", c, *r, 0.1) for r in receivers) for c in codes)
        yield cells(name, *gaps)


def verdicts():
    count = Counter(tables("paper")["claims"]["verdict"])
    yield (
        f"{count['reproduced']} are reproduced, {count['depends on the receiver']} depends on the "
        f"receiver, {count['not reproduced']} are not reproduced and {count['erratum']} are errata"
    )


def claims():
    found = tables("paper")["claims"]
    gains = found[found["detail"].str.contains("SNR_norm at") & found["printed"].str.match(r"0\.")]
    assert len(gains) == 5
    for claim in gains.itertuples():
        both = re.findall(r"\d\.\d+ ± \d\.\d+", claim.detail)
        yield cells(claim.claim, claim.printed, *both, claim.verdict)


def claims_headline():
    found = tables("paper")["claims"].set_index("claim")["detail"]
    detail = found["Complete code with `bcjr` over permutation code with `symbol`"]
    min_sum, sum_product = re.findall(r"\d\.\d+ ± \d\.\d+", detail)
    yield f"{min_sum} dB with min-sum, and {sum_product} dB with sum-product"


RECEIVERS = ("punctured-min-sum", "shortened-sum-product")


def error_rates():
    def snr(code, demapper, receiver):
        if (demapper, receiver) == ("exact", "punctured-min-sum"):
            return "not run"
        found = threshold("paper", code, demapper, receiver, 1e-3)
        return f"{found.snr_db:.3f} ± {1.96 * found.stderr_db:.3f}"

    demappers = ["symbol", "bcjr", "orbit", "exact"]
    for code, rate, count in [("permutation", 1.84, 4), ("4-class", 1.88, 3), ("complete", 1.9, 2)]:
        for demapper in demappers[:count]:
            both = (snr(code, demapper, r) for r in RECEIVERS)
            yield cells(code, f"{rate:.2f}", f"`{demapper}`", *both)


def four_class():
    for better, (code, baseline) in [
        ("orbit", ("4-class", "symbol")),
        ("orbit-sum", ("4-class", "symbol")),
        ("orbit", ("4-class", "symbol-largest")),
        ("orbit", ("4-class", "symbol-uniform")),
        ("orbit", ("permutation", "symbol")),
    ]:
        other = "the permutation code with " * (code == "permutation")
        both = (gain(("4-class", better, r), (code, baseline, r)) for r in RECEIVERS)
        yield cells(f"`{better}` over {other}`{baseline}`", *both)


BASELINE, BEST = ("permutation", "symbol", "once"), ("complete", "bcjr", "tuned")


def iterative_gains():
    yield f"gains {gain(BEST, BASELINE, 1e-3)} dB at BLER 1e-3"
    yield f"is {gain(('sphere', 'bcjr', 'tuned'), BEST)} dB better"
    yield f"The baseline's SNR_norm is {gap('paper', *BASELINE)} dB"
    receivers = {
        "once": ["1×40", "default"],
        "once-mapped": ["1×40", "`lsb-strong`"],
        "looped": ["10×4", "default"],
        "tuned": ["20×2", "`lsb-strong`, `natural`"],
    }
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
        name = f"{curve[0]}, `{curve[1]}`"
        yield cells(name, *receivers[curve[2]], gap("paper", *curve), gain(curve, BASELINE))


def comparisons():
    for study, receiver, rates in [
        ("paper", "shortened-sum-product", ["1.84", "1.90", "1.94"]),
        ("pam16", "default", ["51", "58", "62"]),
    ]:
        codes = [("permutation", "orbit"), ("complete", "bcjr"), ("sphere", "bcjr")]
        for (code, better), rate in zip(codes, rates, strict=True):
            plain = gap(study, code, "symbol", receiver)
            yield cells(code, rate, plain, f"`{better}` {gap(study, code, better, receiver)}")


def search():
    def found(receiver):
        return gap("search", "complete", "bcjr", receiver)

    yield f"`gray` {found('10×4')}, `natural` {found('natural')}, `antigray` {found('antigray')}"
    yield f"`lsb-` **{found('lsb-strong')}**, {found('lsb-weak')}"
    yield f"20×2 **{found('lsb-strong natural 20×2')}**, 40×1 {found('lsb-strong natural 40×1')}"


def list_bias():
    for number, power in enumerate(["7.08", "10.6", "14.12", "17.64", "21.16"], 1):
        names = {"code": f"n50-{number}", "list_size": 5**6, "samples": 100_000}
        points = [row("archival", "mi", snr_db=snr_db, **names) for snr_db in (12, 14, 16, 18)]
        assert all(1.96 * point.bias_stderr < 0.0002 for point in points)
        yield cells(str(number), power, *(f"{point.bias:.4f}" for point in points))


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
        yield cells(t.code, f"`{t.demapper}`", snr, f"{t.frames:,}", f"{t.frame_errors}", *better)


def test_the_archival_run_has_the_budgets_of_the_paper():
    found = tables("archival")
    lists = found["mi"].query("method == 'murty' and code != 'permutation'")
    assert len(lists) == 110 and set(lists["samples"]) == {100_000}
    curves = found["bler_thresholds"].query("level == 1e-4")[["code", "demapper", "receiver"]]
    above = found["bler"].merge(curves).query("bler >= 1e-4")
    assert len(above) > 8 * 8 and above["frame_errors"].min() >= 50
    assert list(found["claims"]["verdict"]) == list(tables("paper")["claims"]["verdict"])


PAGES = {
    "README.md": [fibre_headlines, frontier_headlines, verdicts, claims_headline],
    "docs/frontier.md": [frontier_table, frontier_families],
    "docs/results.md": [
        *(fibre_rates, fibre_lengths, verdicts, claims, error_rates, iterative_gains),
        *(four_class, comparisons, search, deep_error_rates, list_bias),
    ],
}
FIGURE = r"[+−]?[\d.]*\d ± [\d.]*\d"


def flat(text):
    return " ".join(text.split())


def text_of(page):
    return flat((ROOT / page).read_text(encoding="utf-8"))


def missing(text, figures):
    wanted = [flat(passage) for passage in figures()]
    assert wanted
    return [passage for passage in wanted if text.count(passage) != 1]


@pytest.mark.parametrize(("page", "figures"), [(p, f) for p, each in PAGES.items() for f in each])
def test_a_page_gives_the_published_figures(page, figures):
    assert missing(text_of(page), figures) == []


def test_any_two_figures_of_the_readme_that_change_places_are_noticed():
    text = text_of("README.md")
    wanted = [flat(passage) for figures in PAGES["README.md"] for passage in figures()]
    pairs = list(combinations(re.finditer(FIGURE, text), 2))
    assert pairs
    for a, b in pairs:
        swapped = text[: a.start()] + b[0] + text[a.end() : b.start()] + a[0] + text[b.end() :]
        assert a[0] == b[0] or missing(swapped, lambda: wanted), (a[0], b[0])


def test_the_readme_has_no_figure_but_those():
    text = text_of("README.md")
    for figures in PAGES["README.md"]:
        for passage in figures():
            text = text.replace(flat(passage), "")
    assert re.findall(FIGURE, text) == []
