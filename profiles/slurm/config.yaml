# snakemake --profile profiles/slurm      (see docs/studies.md)
executor: slurm
jobs: 100
# Timed jobs ask for every core, which on a cluster has no meaning. Raise this for a study with more threads.
max-threads: 2
latency-wait: 60  # a shared file system may show a job's output late
keep-going: true
# Unlike sacct, squeue needs no accounting database.
slurm-status-command: squeue
# Most clusters want these:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: short
