"""What the Snakefile needs from the package."""

import base64
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from pamshell.errors import InputError, PamshellError
from pamshell.study.plan import Plan, checked_plan

PYTHON = sys.executable


def request(study: str, settings: Sequence[str]) -> str:
    """A study and its settings as a config entry that survives shells, YAML and Slurm."""
    return "request=x" + base64.b16encode(json.dumps([study, *settings]).encode()).decode()


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except PamshellError as error:
        print(f"pamshell: error: {error}", file=sys.stderr)
        sys.exit(2)


def load_plan(config: dict[str, Any], project: str) -> Plan:
    with plain_errors():
        if unknown := sorted(config.keys() - {"study", "request"}):
            raise InputError(
                f"unknown Snakemake config key {unknown[0]!r}; choose a study with --config "
                "study=FILE, and change a value with `pamshell run --set KEY=VALUE`"
            )
        study, settings = str(config.get("study", "paper")), []
        if "request" in config:
            study, *settings = json.loads(base64.b16decode(config["request"][1:]))
        return checked_plan(study, tuple(settings), Path(project).resolve())


def waits_for(plan: Plan, name: str) -> Callable[[Any], list[Any]]:
    """The input function of a rule. File times play no part: the marker's name decides."""

    def inputs(wildcards: Any) -> list[Any]:
        return [ancient(path) for path in job_of(plan, name, wildcards).inputs]

    return inputs


def job_of(plan: Plan, name: str, wildcards: Any) -> Any:
    return plan.jobs.get(name) or plan.jobs[f"{plan.work}/{name}-{wildcards.hash}.done"]


def urgency(plan: Plan) -> Callable[[Any], int]:
    """Long sweeps go first, so that no core waits for one at the end."""

    def priority(wildcards: Any) -> int:
        cost = 0.0
        for curve in job_of(plan, "bler", wildcards).spec["curves"]:
            weight = (3 if curve["demapper"] == "exact" else 1) * min(curve["link"]["passes"], 4)
            cost += weight * curve["budget"]["frame_errors"] / curve["budget"]["target"]
        return int(min(cost / 1000, 10**6))

    return priority
