rule codes:
    """Enumerate the type classes, and compute the exact tables."""
    input:
        waits_for(plan, "codes"),
    output:
        plan.jobs["codes"].marker,
        plan.jobs["codes"].outputs,
    log:
        f"{plan.logs}/codes.log",
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        JOB


rule trellis:
    """Build the trellises that later rules read."""
    input:
        waits_for(plan, "trellis"),
    output:
        plan.jobs["trellis"].marker,
        plan.jobs["trellis"].outputs,
    log:
        f"{plan.logs}/trellis.log",
    resources:
        mem_mb=4000,
        runtime=30,
    shell:
        JOB
