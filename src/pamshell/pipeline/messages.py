"""What a run says before it starts, and when it ends."""

import json
import shlex
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pamshell import files
from pamshell.montecarlo import artifacts
from pamshell.pipeline import forecast
from pamshell.pipeline.job import Job, Receipt
from pamshell.pipeline.place import Place
from pamshell.pipeline.plan import Plan
from pamshell.pipeline.report import Report
from pamshell.pipeline.simulating import Simulation
from pamshell.study.model import STAGES
from pamshell.study.stages.base import Summary

_MOST_ROWS = 12


def due_file(place: Place) -> Path:
    """For the display: the label of each job to run, and the guessed seconds of its curves."""
    return place.scratch / "due.json"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def replaced_settings(plan: Plan) -> Iterator[str]:
    """Warnings that results made with `--set` are about to give way to those of the plain study."""
    outdated = plan.outdated()
    dropped: dict[str, None] = {}
    for stage in plan.resolved.stages:
        path = Path(plan.job(stage).outputs[0])
        if path.exists() and plan.job(stage) in outdated:
            before = artifacts.read(path, "store_keys").attrs["parameters"].get("settings", [])
            keys = {setting.partition("=")[0] for setting in plan.place.settings}
            dropped |= {s: None for s in before if s.partition("=")[0] not in keys}
    if dropped:
        flags = shlex.join(part for setting in dropped for part in ("--set", setting))
        yield (
            f"warning: the results in {plan.place.data} were made with {flags}, and this replaces "
            "them. The store keeps their samples: give the same --set again to get them back."
        )


def forecast_lines(plan: Plan, due: Sequence[Job]) -> tuple[list[str], dict[str, list[float]]]:
    """What these jobs will simulate and why, and the guessed seconds of each job's curves."""
    catalogue, lines = plan.place.catalogue(), []
    seconds: dict[str, list[float]] = {job.label: [] for job in due}
    for name in plan.resolved.stages:
        stage, forecasts = STAGES[name], []
        for job in due:
            if isinstance(job.work, Simulation) and job.work.stage == name:
                found = [forecast.lacking(stage, curve, catalogue) for curve in job.work.curves]
                seconds[job.label] = [curve.seconds for curve in found]
                forecasts += found
        total = counted(len(plan.resolved.stages[name].curves), "curve")
        for reason, count in forecast.reasons(stage, forecasts).most_common():
            lines.append(f"  {name}: {count} of {total}, for {reason}")
    if not lines:
        return [f"{plan.place.name}: nothing to simulate; the store has every sample."], seconds
    return [f"{plan.place.name}: to simulate", *lines], seconds


def announce(plan: Plan, due: Sequence[Job]) -> None:
    lines, seconds = forecast_lines(plan, due)
    notes = [f"note: {note}" for note in plan.resolved.setup.notes]
    print(*replaced_settings(plan), *notes, *lines, sep="\n", flush=True)
    files.write(due_file(plan.place), json.dumps(seconds))


def show(summary: Summary, most_rows: int = _MOST_ROWS) -> None:
    console = Console(width=None if sys.stdout.isatty() else 160)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=0)
    for heading in summary.header:
        table.add_column(Text(heading), overflow="fold")
    for row in summary.rows[:most_rows]:
        table.add_row(*map(Text, row))
    console.print(Text(f"\n{summary.title}", style="bold"), table)
    if (more := len(summary.rows) - most_rows) > 0:
        console.print(f"and {more} more in the report", highlight=False)


def conclude(plan: Plan) -> None:
    """The main results that are up to date, what the jobs had to say, and where it all is."""
    outdated, place = plan.outdated(), plan.place
    done = [job for job in plan.jobs.values() if job not in outdated and job.has_outputs]
    found = {
        STAGES[name]: artifacts.read(plan.job(name).outputs[0]).data
        for name in plan.resolved.stages
        if plan.job(name) in done
    }
    # One table is enough: that of the last stage, which builds on the others.
    summaries = [stage.summary(tables) for stage, tables in found.items()]
    for summary in list(filter(None, summaries))[-1:]:
        show(summary)
    print()
    for stage, tables in found.items():
        for line in stage.findings(tables):
            print(line)
    for job in done:
        prefix = "" if isinstance(job.work, Report) else "note: "
        for note in Receipt.read(job.receipt).notes:
            print(f"{prefix}{note}")
    print(f"Data:    {place.data}/")
    if any(job.rule.startswith("draw_") for job in done):
        print(f"Figures: {place.figures}/")
    if plan.job("report") in done:
        print(f"Report:  {place.figures}/report.html")
