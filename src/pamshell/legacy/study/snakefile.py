"""`pamshell.study.snakefile`: today's plan, as the Snakefile of release 1.0 expects it.

Its rules know a job by a marker file that is named after the job's key.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from pamshell.pipeline import messages, snakefile
from pamshell.pipeline.job import Job
from pamshell.pipeline.plan import Plan
from pamshell.pipeline.snakefile import plain_errors, request

__all__ = ["PYTHON", "load_plan", "plain_errors", "request", "urgency", "waits_for"]

PYTHON = sys.executable


@dataclass(frozen=True)
class MarkedJob:
    job: Job
    marker: str
    inputs: Sequence[str]
    outputs: Sequence[str]  # those that its rule names


class MarkedPlan:
    def __init__(self, plan: Plan) -> None:
        self._plan, place = plan, plan.place
        self.name, self.study, self.products = place.name, plan.study, plan.products
        self.data, self.figures, self.logs = str(place.data), str(place.figures), str(place.logs)
        self.work = f"{self.data}/.jobs"
        self.curves = list(plan.resolved.stages)
        self.notebooks = [page.notebook for page in plan.pages]
        self.jobs: dict[str, MarkedJob] = {}
        marked: dict[Job, MarkedJob] = {}
        self._outdated = plan.outdated()
        for job in plan.jobs.values():
            rule = f"merge_{job.rule}" if job.rule in self.curves else job.rule
            marker = f"{self.work}/{rule.removeprefix('simulate_')}-{job.key}.done"
            earlier = [marked[other] for other in (*job.reads, *job.after)]
            inputs = [path for other in earlier for path in (other.marker, *other.outputs)]
            marked[job] = MarkedJob(job, marker, inputs, [] if job.name else job.outputs)
            self.jobs[marker if job.name else rule] = marked[job]
            if job in self._outdated or not job.has_outputs:
                Path(marker).unlink(missing_ok=True)

    def begin(self) -> None:
        self._plan.begin(self._outdated)
        markers = {Path(marked.marker): marked.job for marked in self.jobs.values()}
        for path in Path(self.work).glob("*"):
            if path not in markers:
                path.unlink()
        for marker, job in markers.items():
            job.write_order(marker.with_suffix(".json"))
        messages.announce(self._plan, [job for path, job in markers.items() if not path.exists()])


def load_plan(config: dict[str, Any], project: str) -> MarkedPlan:
    snakefile.keep_to_the_library(project)
    return MarkedPlan(snakefile.requested_plan(config, project))


def job_of(plan: MarkedPlan, name: str, wildcards: Any) -> MarkedJob:
    return plan.jobs.get(name) or plan.jobs[f"{plan.work}/{name}-{wildcards.hash}.done"]


def waits_for(plan: MarkedPlan, name: str) -> Callable[[Any], list[Any]]:
    return lambda wildcards: [ancient(path) for path in job_of(plan, name, wildcards).inputs]


def urgency(plan: MarkedPlan) -> Callable[[Any], int]:
    return lambda wildcards: snakefile.urgency(job_of(plan, "bler", wildcards).job)
