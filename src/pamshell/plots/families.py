"""Which codes one line joins, in a figure against block length or energy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import pandas as pd

from pamshell.plots import style
from pamshell.plots.theme import Theme
from pamshell.study import members, quantities

T = TypeVar("T")
KINDS = {  # the name, colour and marker of each
    "permutation": ("Permutation", style.BLUE, "o"),
    "ccdm": ("CCDM", style.BLUE, "o"),
    "partial": ("$k$-class", style.VERMILION, "s"),
    "complete": ("Complete", style.GREEN, "^"),
    "corridor": ("Corridor", "#332288", "<"),
    "band": ("Band", style.ORANGE, "v"),
    "sphere": ("Sphere", style.PURPLE, "D"),
    "ess": ("ESS", style.PURPLE, "D"),
    "band-limited": ("Band-limited ESS", "#999933", ">"),
    "oess": ("Optimum ESS", style.SKY, "*"),
    "ideal": ("Ideal source", "black", "P"),
    "ideal-4d": ("Ideal 4D source", "#117733", "d"),
    "uniform": ("Uniform", style.GREY, "X"),
}
INDEPENDENT = ("ideal", "ideal-4d", "uniform")
_SPELLINGS = {"ccdm": "permutation", "ess": "sphere"}
# The swept keys that change along a line.
_ALONG = {"n": ("n", "energy", "min_energy", "bits"), "energy": members.RATE_KEYS}


@dataclass(frozen=True)
class Family:
    kind: str
    codes: list[str]
    label: str
    colour: str
    marker: str

    @property
    def independent(self) -> bool:
        """Whether its symbols are, so that its block length means nothing."""
        return self.kind in INDEPENDENT


def _shared(values: Sequence[T | None]) -> T | None:
    return values[0] if len(set(values)) == 1 else None


def of_kind(kind: str, codes: list[str], theme: Theme) -> Family:
    """With the label, colour and marker that all its codes were given, or else its kind's."""
    name, colour, marker = KINDS.get(kind, (theme.label([kind]), "#882255", "p"))
    return Family(
        kind,
        codes,
        _shared([theme.given_label(code) for code in codes]) or theme.given_label(kind) or name,
        _shared([theme.given_colour(code) for code in codes]) or colour,
        _shared([theme.given_marker(code) for code in codes]) or theme.given_marker(kind) or marker,
    )


def of_study(kind: str, theme: Theme) -> Family:
    """A kind, as the study spells it and draws its own codes of that kind."""
    own = {code: k for code, k in theme.kinds.items() if _SPELLINGS.get(k, k) == kind}
    codes = list(dict.fromkeys(members.split(code).family for code in own))
    family = of_kind(_shared(list(own.values())) or kind, codes, theme)
    # A label with a number, such as "ESS, n = 16" or "4-class", is one code's and not the kind's.
    if any(map(str.isdigit, family.label)):
        return replace(family, label=of_kind(family.kind, [], theme).label)
    return family


def of_codes(table: pd.DataFrame, x: str, theme: Theme) -> Iterator[Family]:
    """The members of a sweep are a family. So are other codes of one kind, unless their labels or
    the rates that the study gives them set them apart."""
    codes = table.drop_duplicates("code")
    swept = codes["code"].map(lambda name: bool(members.split(name).values))
    rests = codes[swept]["code"].map(lambda name: str(members.split(name).without(_ALONG[x])))
    for rest, own in codes[swept].groupby(rests, sort=False):
        family, kind = members.split(rest).family, own["kind"].iloc[0]
        line_style = theme.line_styles([(members.split(name).family,) for name in rests])[family,]
        marker = theme.given_marker(rest) or line_style.marker
        colour = theme.given_colour(rest) or line_style.colour
        yield Family(kind, list(own["code"]), theme.label([rest]), colour, marker)
    yield from _listed(codes[~swept], x, theme)


def _as_elsewhere(family: Family, theme: Theme) -> Family:
    """A family of one code looks as that code does in the study's other figures."""
    if len(family.codes) > 1:
        return family
    (code,) = family.codes
    line_style = theme.line_styles([(code,)])[code,]
    marker = theme.given_marker(code) or theme.given_marker(family.kind) or line_style.marker
    return replace(family, colour=line_style.colour, marker=marker)


def _listed(codes: pd.DataFrame, x: str, theme: Theme) -> Iterator[Family]:
    def written(row: Any) -> str:
        kind = theme.kinds.get(row.code)
        return str(kind if _SPELLINGS.get(kind or "") == row.kind else row.kind)

    codes = codes.assign(
        kind=[written(row) for row in codes.itertuples()],
        label=[theme.given_label(code) for code in codes["code"]],
        asked=[theme.rates.get(code) for code in codes["code"]],
    )
    shaped = codes[~codes["kind"].isin(INDEPENDENT)]
    by_rate = x == "n" and (shaped.groupby(["kind", "n"])["asked"].nunique() > 1).any()
    for kind, alike in codes.groupby("kind", sort=False):
        # Labels name lines if one is shared along the axis, and otherwise single codes.
        level = kind in INDEPENDENT and x == "n"
        joins = level or (alike.groupby("label")[x].nunique() > 1).any()
        keys = ["kind"] + ["label"] * bool(joins and alike["label"].notna().all())
        for _, named in alike.groupby(keys, sort=False):
            apart = {"asked": by_rate, "n": x == "energy" and kind not in INDEPENDENT}
            keys = [key for key, wanted in apart.items() if wanted and named[key].notna().any()]
            for values, own in named.groupby(["kind", *keys], sort=False, dropna=False):
                family = _as_elsewhere(of_kind(kind, list(own["code"]), theme), theme)
                texts = [
                    quantities.setting(*(str(value).split("=") if key == "asked" else (key, value)))
                    for key, value in zip(keys, values[1:], strict=True)
                    if pd.notna(value) and (named[key].nunique() > 1 or own["label"].isna().any())
                ]
                yield replace(family, label=", ".join([family.label, *texts]))
