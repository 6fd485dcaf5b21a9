# Add up each stage's shards into its HDF5 file and CSV twins.
for merge in [f"merge_{stage}" for stage in plan.curves]:

    rule:
        name:
            merge
        input:
            waits_for(plan, merge),
        output:
            marker=plan.jobs[merge].marker,
            files=plan.jobs[merge].outputs,
        log:
            f"{plan.logs}/{merge}.log",
        resources:
            mem_mb=2000,
            runtime=60,
        params:
            python=PYTHON,
        shell:
            JOB
