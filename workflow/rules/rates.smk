rule mi:
    """Mutual information of one code, into the store."""
    input:
        waits_for(plan, "mi"),
    output:
        marker=f"{plan.work}/mi-{{hash}}.done",
    log:
        f"{plan.logs}/mi-{{hash}}.log",
    resources:
        mem_mb=2000,
        runtime=720,
    params:
        python=PYTHON,
    shell:
        JOB


rule bmd:
    """BMD rates of one code, into the store."""
    input:
        waits_for(plan, "bmd"),
    output:
        marker=f"{plan.work}/bmd-{{hash}}.done",
    log:
        f"{plan.logs}/bmd-{{hash}}.log",
    resources:
        mem_mb=2000,
        runtime=720,
    params:
        python=PYTHON,
    shell:
        JOB
