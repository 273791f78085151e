# snakemake --workflow-profile profiles/slurm. Rules declare their own memory and run time.
executor: slurm
jobs: 50
cores: 50
scheduler: greedy
rerun-incomplete: true
show-failed-logs: true
latency-wait: 60
# Timings need a node to themselves.
set-threads:
  time_methods: 1
set-resources:
  time_methods:
    slurm_extra: "'--exclusive'"
