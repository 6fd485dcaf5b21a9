# From a study file to its data, figures and report. docs/architecture.md explains the jobs.

from pamshell.study.snakefile import PYTHON, load_plan, plain_errors, urgency, waits_for

plan = load_plan(config, workflow.basedir)

# Every rule runs one job of the plan, in the environment that Snakemake itself runs in.
JOB = "{params.python:q} -m pamshell.study.jobs {output.marker:q} {log:q}"


wildcard_constraints:
    hash="[0-9a-f]+",


onstart:
    with plain_errors():
        plan.begin()


onsuccess:
    print(f"Data: {plan.data}/   Figures: {plan.figures}/   Report: {plan.figures}/report.html")


rule all:
    input:
        [job.marker for job in plan.jobs.values() if job.outputs],
        plan.products,
    localrule: True


include: "workflow/rules/codes.smk"
include: "workflow/rules/rates.smk"
include: "workflow/rules/bler.smk"
include: "workflow/rules/merge.smk"
include: "workflow/rules/figures.smk"
