"""The last job: one page that holds everything, and its summaries for LaTeX."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from pamshell import files
from pamshell.montecarlo import artifacts, tables
from pamshell.montecarlo.artifacts import Artifact
from pamshell.pipeline import addons, latex, methods
from pamshell.pipeline.addons import Picture
from pamshell.pipeline.job import Receipt, Work
from pamshell.pipeline.place import Place
from pamshell.pipeline.progress import Progress
from pamshell.study.catalogue import Facts
from pamshell.study.figures import Style
from pamshell.study.labels import Labels
from pamshell.study.model import STAGES, parse_curve
from pamshell.study.stages.base import Curve

_COLUMN_PIXELS = 1100  # between the widths of a figure of one column and of two


@dataclass(frozen=True)
class _Image:
    title: str
    caption: str
    png: str  # in base 64
    files: Sequence[str]  # beside the report
    wide: bool


def _with_code(text: str) -> Markup:
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def render(template: Path, **values: object) -> str:
    """A page or a part of one. Values are escaped; the filter `with_code` marks up backticks."""
    pages = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    pages.filters["with_code"] = _with_code
    return pages.from_string(template.read_text(encoding="utf-8")).render(**values)


def _image(picture: Picture, folder: Path, svg: bool) -> _Image:
    number = re.match(r"fig(\d+)_", picture.name)
    title = picture.title or (f"Figure {int(number[1])}" if number else picture.name)
    png = (folder / f"{picture.name}.png").read_bytes()
    wide = int.from_bytes(png[16:20]) > _COLUMN_PIXELS  # the width, from the header
    twins = [f"{picture.name}.pdf", *([f"{picture.name}.svg"] if svg else [])]
    return _Image(title, picture.caption, base64.b64encode(png).decode(), twins, wide)


def _curves(merged: Artifact) -> list[Curve]:
    return [parse_curve(curve) for curve in merged.attrs["parameters"]["curves"]]


@dataclass(frozen=True, kw_only=True)
class Report(Work):
    verb = "report"
    stages: Sequence[str]
    pictures: Sequence[Picture]
    svg: Sequence[str]  # the pictures that have such a file
    notes: Sequence[str]
    addon: str | None
    title: str
    byline: str
    abstract: str
    looks: str  # as for a notebook
    style: str  # the study's, as JSON

    def run(self, place: Place, outputs: Sequence[Path], progress: Progress) -> list[str]:
        found = {
            name: artifacts.read(place.data / f"{name}.h5") for name in ("codes", *self.stages)
        }
        sections = {name: find(found) for name, find in addons.load(self.addon).findings.items()}
        for name, section in sections.items():
            tables.write_csv(place.data / f"{name}.csv", section.table)
        summaries = {name: STAGES[name].summary(found[name].data) for name in self.stages}
        labels = Labels(self.looks, Style.model_validate_json(self.style))
        for name in self.stages:
            latex.write(place.data, name, STAGES[name].summary(found[name].data, labels.name_of))
        receipts = map(Receipt.read, sorted(place.receipts.glob("*.json")))
        page = render(
            Path(__file__).with_suffix(".html"),
            title=self.title,
            byline=self.byline,
            abstract=self.abstract,
            sections=sections,
            findings=[
                line
                for name in reversed(self.stages)
                for line in STAGES[name].findings(found[name].data)
            ],
            summaries={name: summary for name, summary in reversed(summaries.items()) if summary},
            notes=[*self.notes, *(note for receipt in receipts for note in receipt.notes)],
            images=[_image(p, place.figures, p.name in self.svg) for p in self.pictures],
            codes=tables.records(Facts, found["codes"].data["tables"]["codes"]),
            shares={
                identity: entry["composition"] / entry["composition"].sum()
                for identity, entry in found["codes"].data["codes"].items()
            },
            methods={
                name: methods.settings(_curves(found[name]), place.catalogue())
                for name in self.stages
            },
            provenance={name: artifact.attrs for name, artifact in found.items()},
        )
        files.write(outputs[0], page)
        return [line for section in sections.values() for line in section.lines]
