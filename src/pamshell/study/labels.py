"""What codes, demappers, receivers and links are called in figures and in tables for print."""

import json
from collections.abc import Mapping, Sequence
from typing import TypeVar

from pamshell.study import members
from pamshell.study.figures import Style
from pamshell.study.quantities import literal, setting

T = TypeVar("T")
_DEMAPPERS = {
    "symbol": "symbol-wise",
    "orbit": "orbit",
    "bcjr": "BCJR",
    "joint": "joint decoding",
}
_DSP = {"none": "no phase recovery", "data-aided": "data-aided phase recovery"}


def asked_for(given: Mapping[str, T], *curve: str) -> T | None:
    """What is given for these names, or else for a sweep that they are members of."""
    text = ", ".join(curve)
    sweeps = [key for key in given if members.stands_for_curve(key, text) and "(" in text]
    return given.get(text if text in given else max(sweeps, key=len, default=""))


class Labels:
    """From `ResolvedStudy.looks`. In a label, `$` opens a formula, and `\\$` is a dollar sign."""

    def __init__(self, looks: str, style: Style) -> None:
        given = json.loads(looks or "{}")
        self.style = style
        self.code_labels = {name: label for name, label, _ in given.get("codes", [])}
        self._receiver_labels = dict(given.get("receivers", []))
        families = {members.split(code).family for code in self.code_labels}
        self._sole = set(given.get("sole", ())) - families

    def text(self, text: str) -> str:
        """A user's text as Matplotlib takes it: a formula only on request."""
        return text if self.style.maths else literal(text)

    def _part(self, name: str, labels: Mapping[str, str]) -> str:
        """A member of a sweep has the sweep's label, and then its own values."""
        if name in self.style.labels:
            return self.text(self.style.labels[name])
        family, values = members.split(name)
        known = members.matching(name, labels) if values or name not in labels else [name]
        known = [each for each in known if each == name or "(" in each] or [family]
        label = labels.get(known[0], family)
        if members.split(label).values == members.split(known[0]).values:
            label = members.split(label).family
        elif known[0] == name:  # a label of its own, which says all
            values = {}
        label = asked_for(self.style.labels, name) or label
        text = literal(family.rpartition(":")[2]) if label == family else self.text(label)
        named = not (values and label == family and family in self._sole)
        return ", ".join([text] * named + [setting(*pair) for pair in values.items()])

    def name_of(self, column: str, name: str) -> str:
        """The label of a name in one of the tables' columns of names."""
        if column == "code":
            return self.label([name])
        known = {"demapper": _DEMAPPERS, "receiver": self._receiver_labels, "dsp": _DSP}
        text = self._part(name, known.get(column, {}))
        # It reads the symbols that were sent, which no label may hide.
        return f"{text} (not achievable)" if (column, name) == ("dsp", "data-aided") else text

    def _whole(self, curve: Sequence[str]) -> str | None:
        """The label that the study gives to these names together."""
        if (label := asked_for(self.style.labels, *curve)) is None:
            return None
        if ", ".join(curve) in self.style.labels:
            return self.text(label)
        values = [pair for name in curve for pair in members.split(name).values.items()]
        return ", ".join([self.text(label), *(setting(*pair) for pair in values)])

    def receiver(self, name: str) -> str:
        return self._part(name, self._receiver_labels)

    def label(self, curve: Sequence[str], receiver: bool = True) -> str:
        """For (code), (code, demapper) or (code, demapper, receiver)."""
        if len(curve) > 2 and (whole := self._whole(curve)):
            parts = [whole]
        else:
            if len(curve) > 1 and (whole := self._whole(curve[:2])):
                parts = [whole]
            else:
                parts = [self._part(curve[0], self.code_labels)]
                parts += [self._part(name, _DEMAPPERS) for name in curve[1:2]]
            parts += [self.receiver(name) for name in curve[2:] if receiver]
        label = ", ".join(parts)
        return f" {label}" if label.startswith("_") else label  # or a legend would pass over it

    def given_label(self, name: str) -> str | None:
        """Of a code or a kind, if the study has one for it."""
        own = [code for code in self.code_labels if name in (code, members.split(code).family)]
        given = name in self.style.labels or any(self.code_labels[code] != code for code in own)
        return self.label([name]) if given else None
