"""The manual against the published results and the files that it links to."""

import csv
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def published(name):
    with (ROOT / "reference/paper/data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", ["README.md", "docs/results.md"])
def test_the_headline_claims_are_the_published_ones(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    headlines = [row for row in published("claims.csv") if row["where"].startswith("Abstract")]
    assert len(headlines) == 4
    for row in headlines:
        gains = re.findall(r"\d\.\d+ ± \d\.\d+", row["detail"])
        assert " | ".join([row["claim"], row["printed"], *gains, row["verdict"]]) in text


def test_the_thresholds_in_the_manual_are_the_published_ones():
    text = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    receivers = ("punctured-min-sum", "shortened-sum-product")
    expected = [
        f"{float(row['snr_db']):.3f} ± {1.96 * float(row['stderr_db']):.3f}"
        for row in published("bler_thresholds.csv")
        if float(row["bler"]) == 1e-3 and row["receiver"] in receivers
    ]
    assert len(expected) == 17
    assert sorted(re.findall(r"\d\d\.\d{3} ± \d\.\d{3}", text)) == sorted(expected)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
