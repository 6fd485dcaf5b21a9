rule codes:
    """Enumerate the type classes, and compute the exact tables."""
    input:
        waits_for(plan, "codes"),
    output:
        marker=plan.jobs["codes"].marker,
        files=plan.jobs["codes"].outputs,
    log:
        f"{plan.logs}/codes.log",
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        python=PYTHON,
    shell:
        JOB


rule trellis:
    """Build the trellises that later rules read."""
    input:
        waits_for(plan, "trellis"),
    output:
        marker=plan.jobs["trellis"].marker,
        files=plan.jobs["trellis"].outputs,
    log:
        f"{plan.logs}/trellis.log",
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        python=PYTHON,
    shell:
        JOB
