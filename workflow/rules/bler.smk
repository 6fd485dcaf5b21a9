rule bler:
    """The sweeps of one code and receiver, into the store."""
    input:
        waits_for(plan, "bler"),
    output:
        marker=f"{plan.work}/bler-{{hash}}.done",
    log:
        f"{plan.logs}/bler-{{hash}}.log",
    priority: urgency(plan)
    resources:
        mem_mb=2000,
        runtime=1440,
    params:
        python=PYTHON,
    shell:
        JOB


rule scout:
    """With bler.jobs above 1: estimate the frames that the deep points still need."""
    input:
        waits_for(plan, "scout"),
    output:
        marker=f"{plan.work}/scout-{{hash}}.done",
    log:
        f"{plan.logs}/scout-{{hash}}.log",
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        python=PYTHON,
    shell:
        JOB


rule share:
    """With bler.jobs above 1: simulate one share of those frames."""
    input:
        waits_for(plan, "share"),
    output:
        marker=f"{plan.work}/share-{{hash}}.done",
    log:
        f"{plan.logs}/share-{{hash}}.log",
    resources:
        mem_mb=2000,
        runtime=1440,
    params:
        python=PYTHON,
    shell:
        JOB
