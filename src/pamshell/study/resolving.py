"""A study resolved into the curves and figures that it asks for, with everything checked."""

import json
import math
from collections.abc import Collection, Iterable
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pamshell import limits
from pamshell.errors import InputError, LimitError
from pamshell.study import columns, experiments, members, receiver_keys
from pamshell.study.block_length import FIGURE, Lengths
from pamshell.study.figures import Figure, check_maths, each_figure, figure_type, styled
from pamshell.study.model import STAGES, Study
from pamshell.study.plot_keys import check_column
from pamshell.study.setup import Setup, at
from pamshell.study.stages.base import Curve, Resolved


def _setup(study: Study, beside: Path) -> Setup:
    if not study.codes:
        raise InputError("codes: name at least one code")
    if study.receiver and study.receivers:
        raise InputError("give `receiver` or `receivers`, not both")
    receivers = study.receivers or {"": study.receiver or receiver_keys.Receiver()}
    return Setup(beside, study.seed, study.codes, study.demappers, receivers, study.files)


def _named(study: Study, section: Any) -> dict[str, Collection[str]]:
    """What the curves of a section can choose from, by the key that chooses."""
    named = {"codes": study.codes, "receivers": study.receivers}
    named |= {key: getattr(section, key, None) for key in ("links", "dsp")}
    return {key: names for key, names in named.items() if isinstance(names, dict)}


def _check_count(study: Study, stage: str) -> None:
    """Sweeps multiply. Refuse too many curves before any code is built."""
    section = getattr(study, stage)
    named, default = _named(study, section), figure_type(type(section))()
    figures = each_figure(stage, section.figures, default)
    asked = {place: getattr(figure, "curves", [figure]) for _, place, figure in figures}
    for place, entries in (
        {f"{stage}.curves": section.curves} if section.curves else asked
    ).items():
        for keys in entries:
            counts = {
                key: len(
                    {n for w in getattr(keys, key) or names for n in members.matching(w, names)}
                )
                for key, names in named.items()
                if hasattr(keys, key)
            }
            if (count := math.prod(counts.values())) > limits.STUDY_CURVES:
                sizes = " × ".join(f"{size} {key}" for key, size in counts.items() if size > 1)
                raise LimitError(
                    f"{place}: {sizes} are {count:,} curves; the limit is {limits.STUDY_CURVES:,}"
                )


class ResolvedStudy:
    def __init__(self, study: Study, path: Path) -> None:
        self.study = study
        self.stages: dict[str, Resolved] = {}  # those that have curves
        self.block_length = Lengths.of(study.block_length) if study.block_length else None
        with at(str(path)):
            for name in (name for name in STAGES if getattr(study, name)):
                _check_count(study, name)
            self.setup = _setup(study, path.parent)
            for name, stage in STAGES.items():
                if section := getattr(study, name):
                    resolved = experiments.resolve(
                        stage, self.setup, section, _named(study, section)
                    )
                    self.stages |= {name: resolved} if resolved.curves else {}
            if self.block_length:
                with at("block_length"):
                    self.block_length.codes()
            self._check_figures()

    def curves(self) -> list[Curve]:
        return [curve for resolved in self.stages.values() for curve in resolved.curves]

    def receiver_labels(self) -> dict[str, str]:
        labels = {}
        for name, keys in self.setup.receiver_keys.items():
            receiver = self.setup.receivers[name]
            fec = {"dvbs2": "DVB-S2, ", "wifi": "Wi-Fi, "}.get(receiver.fec, "")
            unnamed = f"{fec}{receiver.layout}, {receiver.decoder}"
            labels[name] = keys.label or (name if self.study.receivers else unnamed)
        return labels

    def code_labels(self) -> dict[str, str]:
        return {name: code.label or name for name, code in self.study.codes.items()}

    def figure_keys(self, name: str) -> Figure:
        """With the study's style filled in. A figure of no stage has that style alone."""
        shown = [stage.figures[name] for stage in self.stages.values() if name in stage.figures]
        if name == FIGURE and self.study.block_length:
            return styled(self.study.block_length.figure, self.study.style)
        return styled(shown[0].keys if shown else Figure(), self.study.style)

    def looks(self, figures: Iterable[str]) -> str:
        """Labels, colours and the keys of these figures as JSON: a parameter of their notebook."""
        labels = self.code_labels()
        codes = [[name, labels[name], code.colour] for name, code in self.study.codes.items()]
        keys = {name: self.figure_keys(name).model_dump(exclude_defaults=True) for name in figures}
        receivers = list(self.receiver_labels().items())
        kinds = {name: code.kind for name, code in self.study.codes.items() if code.kind}
        rates = {
            name: f"net_rate={code.net_rate:g}" if code.net_rate else f"rate={code.rate:g}"
            for name, code in self.study.codes.items()
            if code.net_rate or code.rate
        }
        named = {"codes": codes, "kinds": kinds, "rates": rates, "receivers": receivers}
        return json.dumps({**named, "sole": self._sole_sweeps(), "figures": keys})

    def _sole_sweeps(self) -> list[str]:
        """A study's only link or receiver needs no name in a legend: its swept values will do."""
        links = [_named(self.study, getattr(self.study, s)).get("links", ()) for s in self.stages]
        groups = [self.setup.receivers, [name for names in links for name in names]]
        families = [{members.split(name).family for name in names} for names in groups]
        return [min(own) for own in families if len(own) == 1]

    def _check_columns(self, stage: str, keys: Figure) -> None:
        """Refuse now a column that the drawing would miss after the simulation."""
        tables, named = STAGES[stage].tables, _named(self.study, getattr(self.study, stage))
        used = {name for curve in self.stages[stage].curves for name in curve.names}
        names = {key.removesuffix("s"): [n for n in own if n in used] for key, own in named.items()}
        names["dsp"] = list(named.get("dsp", ()))  # one propagation may serve several
        names["demapper"] = [name for name in {*used, *self.study.demappers} if ":" in name]
        chosen = [tables[keys.plot.chosen_table(tables)]] if keys.plot else tables.values()
        known = {field.name: field.type for kind in chosen for field in fields(kind)}
        known |= {"dsp": str} if "link" in known else {}
        names = {owner: own for owner, own in names.items() if owner in known}
        known |= dict.fromkeys(columns.swept_columns(names, tables.values()), float)
        for column in keys.where:
            check_column(column, known)
        if keys.plot:
            y = keys.plot.y
            if y not in known and y in (field.name for field in fields(tables["points"])):
                raise InputError(f"only the points have the column {y}; add `table: points`")
            keys.plot.check(known)

    def _check_figures(self) -> None:
        known = {*self.setup.codes, *self.setup.receivers, *self.study.demappers}
        for stage in self.stages:
            known.update(*_named(self.study, getattr(self.study, stage)).values())
        known |= {"joint", "none", "data-aided", *(code.kind for code in self.setup.codes.values())}
        for names in (curve.names for curve in self.curves()):
            known |= {*names, ", ".join(names), ", ".join(names[:2])}
        labels = [code.label or "" for code in self.study.codes.values()]
        labels += [receiver.label or "" for receiver in self.setup.receiver_keys.values()]
        if self.study.style.maths:  # the LaTeX tables have these formulas, whatever the figures say
            with at("style"):
                check_maths([*self.study.style.labels.values(), *labels])
        for stage, resolved in self.stages.items():
            for name in resolved.figures:
                keys = self.figure_keys(name)
                with at(f"{stage}.figures.{name}"):
                    self._check_columns(stage, keys)
                    if keys.maths:
                        check_maths([*keys.texts(), *labels])
                shaped = keys.markers if isinstance(keys.markers, dict) else {}
                # A note and no error: `--set` or `extends` may have left the curve out.
                for unknown in sorted({*keys.labels, *keys.lines, *shaped} - known):
                    if any(members.stands_for_curve(unknown, each) for each in known):
                        continue
                    near = get_close_matches(unknown, sorted(known), n=1, cutoff=0)[0]
                    self.setup.note(
                        f"no curve takes the label or marker for {unknown!r}; "
                        f"the nearest name is {near!r}"
                    )
