"""The last stage: `claims.csv`, and one page that holds everything."""

import base64
import re
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from pamshell import files
from pamshell.study import artifacts, claims_exact, claims_measured, verdicts


def _title(name: str) -> str:
    if number := re.match(r"fig(\d+)_", name):
        return f"Figure {int(number[1])}"
    return "Table I" if name == "table1" else name


def _with_code(text: str) -> Markup:
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def write_report(spec: dict[str, Any]) -> None:
    data, figures = Path(spec["place"]["data"]), Path(spec["place"]["figures"])
    found = {name: artifacts.read(data / f"{name}.h5") for name in ("codes", *spec["stages"])}
    claims = []
    if spec["paper"]:
        claims = [
            *claims_measured.gains(found.get("bler")),
            claims_measured.bmd_gain(found.get("bmd")),
            *claims_measured.shaping_gains(found.get("mi")),
            *claims_exact.check(found["codes"]),
        ]
        artifacts.write_csv(data / "claims.csv", claims)
    pictures = [
        {
            "title": _title(name),
            "caption": spec["captions"].get(name, ""),
            "png": base64.b64encode((figures / f"{name}.png").read_bytes()).decode(),
        }
        for name in spec["figures"]
    ]
    pages = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    pages.filters["with_code"] = _with_code
    page = pages.from_string(
        Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    ).render(
        study=data.name,
        claims=claims,
        tally=Counter(claim["verdict"] for claim in claims).most_common(),
        rule=verdicts.RULE,
        pictures=pictures,
        codes=artifacts.rows(found["codes"].data["tables"]["codes"]),
        thresholds=artifacts.rows(found["bler"].data["thresholds"]) if "bler" in found else [],
        code_labels={name: label for name, label, _ in spec["looks"]["codes"]},
        receiver_labels=dict(spec["looks"]["receivers"]),
        provenance={name: artifact.attrs for name, artifact in found.items()},
    )
    files.write(figures / "report.html", page)
