# Run each notebook with papermill. Notebooks read the HDF5 files and draw.
for draw in [f"draw_{notebook}" for notebook in plan.notebooks]:

    rule:
        name:
            draw
        input:
            waits_for(plan, draw),
        output:
            marker=plan.jobs[draw].marker,
            files=plan.jobs[draw].outputs,
        log:
            f"{plan.logs}/{draw}.log",
        resources:
            mem_mb=2000,
            runtime=20,
        params:
            python=PYTHON,
        shell:
            JOB


rule report:
    """One page with every figure, and the check of the paper's claims."""
    input:
        waits_for(plan, "report"),
    output:
        marker=plan.jobs["report"].marker,
        files=plan.jobs["report"].outputs,
    log:
        f"{plan.logs}/report.log",
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        python=PYTHON,
    shell:
        JOB
