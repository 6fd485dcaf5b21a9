"""The files that make an archive about its study: the README, the citation file and `./run`."""

import io
import re
import shlex
import tomllib
from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML

from pamshell import __version__
from pamshell.pipeline import latex
from pamshell.pipeline.plan import Plan
from pamshell.study import project
from pamshell.study.about import name_parts

_README = """\
# {title}

{about}These are the data, figures and source of the study `{name}`, from pamshell {version}.
Start with [the report](figures/{name}/report.html).
[CITATION.cff](CITATION.cff) says what to cite.

## Run it

In this folder:

```sh
./run verify   # checks the checksums, and recomputes a sample of the data
./run          # draws every figure again from the data, without simulating
```

The first command builds `.venv` from [requirements.lock](requirements.lock), and so needs the
package index. It takes Python {pythons} with its `venv` module, on Linux (x86-64 or ARM64,
glibc 2.28 or newer) or on macOS 12 or newer with Apple silicon. On Windows, use WSL.
`PYTHON=/path/to/python ./run` chooses a Python.

`./run verify --shards 1000000` recomputes and compares every sample, and changes no file.
After an edit of [the study](config/{name}.yaml), `./run` simulates only what that needs.
The files are then no longer those of `SHA256SUMS`; delete it, and `verify` checks the rest.

## Figures

| Figure | Files | Shows |
| --- | --- | --- |
{figures}

## Data

{tables}

The HDF5 files beside these tables hold the same numbers, and the counts that they are made from.
`data/_store/` holds the counts of each point, so that a larger budget extends them.
The source of pamshell is in `src/`, and [LICENSE](LICENSE) is its licence.
"""


def _plain(text: str) -> str:
    """One line that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]<>|#&$~!])", r"\\\1", " ".join(text.split()))


def _pythons() -> str:
    metadata = tomllib.loads((project.root() / "pyproject.toml").read_text(encoding="utf-8"))
    oldest, beyond = map(int, re.findall(r"3\.(\d+)", metadata["project"]["requires-python"]))
    return f"3.{oldest} to 3.{beyond - 1}"


def _figures(plan: Plan) -> Iterator[str]:
    for picture in (picture for page in plan.pages for picture in page.pictures):
        stem = f"{plan.place.figures.as_posix()}/{picture.name}"
        links = f"[PDF]({stem}.pdf), [PNG]({stem}.png)"
        yield f"| {_plain(picture.name)} | {links} | {_plain(picture.caption)} |"


def readme(plan: Plan) -> bytes:
    about, name = plan.study.about, plan.place.name
    tables = [path for path in plan.products if path.endswith(".csv")]
    tables += [path.as_posix() for path in latex.written(plan.place.data, plan.resolved.stages)]
    return _README.format(
        title=_plain(about.heading(name)),
        about="".join(f"{_plain(text)}\n\n" for text in (about.byline, about.abstract) if text),
        name=name,
        version=__version__,
        pythons=_pythons(),
        figures="\n".join(_figures(plan)),
        tables="\n".join(f"- [{_plain(path.rpartition('/')[2])}]({path})" for path in tables),
    ).encode()


def _author(name: str) -> dict[str, str]:
    parts = name_parts(name)
    keys = ("family-names", "given-names") if len(parts) == 2 else ("name",)
    return dict(zip(keys, parts, strict=True))


def citation(plan: Plan) -> bytes:
    """In the Citation File Format. The software, the paper and the standards in use are cited."""
    about, text = plan.study.about, io.BytesIO()
    ours = YAML().load((project.root() / "CITATION.cff").read_text(encoding="utf-8"))
    coded = [curve for curve in plan.resolved.curves() if hasattr(curve, "receiver")]
    fecs = {plan.resolved.setup.receivers[curve.receiver].fec for curve in coded}
    references = [
        work
        for work in ours["references"]
        if work["type"] != "standard" or fecs.intersection(work.get("keywords", ()))
    ]
    if ours["type"] == "software":  # or this is an archive already
        references.insert(0, {key: ours[key] for key in ("type", "title", "version", "authors")})
    cited: dict[str, Any] = {
        "cff-version": ours["cff-version"],
        "message": "If you use these results, cite them as below.",
        "title": about.heading(plan.place.name),
        "type": "dataset",
        "authors": [_author(name) for name in about.authors or ["anonymous"]],
        **({"abstract": about.abstract.strip()} if about.abstract.strip() else {}),
        "references": references,
    }
    YAML().dump(cited, text)
    return text.getvalue()


def folder_note(plan: Plan, path: str) -> bytes:
    """In the place of the README that calls `data/` or `figures/` empty."""
    folder = path.partition("/")[0]
    link = f"[{_plain(plan.place.name)}/]({plan.place.name})"
    return f"# {folder.title()}\n\nSee {link}, and the [README](../README.md) above.\n".encode()


def without_manual(script: str) -> bytes:
    """The manual is not in an archive, and its README says what an install needs."""
    return (project.root() / script).read_bytes().replace(b"docs/install.md", b"README.md")


def run_script(plan: Plan) -> bytes:
    line = f"export {project.STUDY_VARIABLE}={shlex.quote(plan.place.name)}".encode()
    own = re.sub(rb"(?m)^export PAMSHELL_STUDY=.*\n", b"", without_manual("run"))
    return own.replace(b"\nroot=", b"\n" + line + b"  # if the command names none\nroot=", 1)
