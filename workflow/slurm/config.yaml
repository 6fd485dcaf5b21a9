# ./run archival --profile workflow/slurm --set bler.jobs=50
executor: slurm
jobs: 200
latency-wait: 60
retries: 2  # a job that ran out of time resumes from the store
# default-resources:
#   slurm_partition: compute
#   slurm_account: my-account
