"""Any experiment of the config: generate its cases, and run one method on a batch of them."""


rule cases:
    input:
        study=lambda wildcards: settings_of(wildcards.experiment).get("files", []),
        code=sources("model/*.py", folder=LIBRARY) + toolkit("experiments/sweep", "experiments/lines"),
    output:
        cases("{experiment}"),
    log:
        "logs/{experiment}/cases.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        design=design,
    script:
        "../scripts/experiments/make_cases.py"


rule solve:
    input:
        cases=cases("{experiment}"),
        code=lambda wildcards: library(wildcards.method) + toolkit("experiments/sweep", "experiments/lines", "stopwatch"),
    output:
        SOLVED,
    log:
        "logs/{experiment}/{method}.{batch}.log",
    conda:
        ENVIRONMENT
    threads: solver_threads
    resources:
        mem_mb=lambda wildcards, attempt: MEGABYTES + solver_costs(**wildcards, retry=attempt > 1).megabytes,
        runtime=lambda wildcards, attempt: MINUTES + solver_costs(**wildcards, retry=attempt > 1).minutes,
    params:
        batches=setting("batches"),
        timed=setting("timed"),
        records_refusals=setting("records_refusals"),
        options=method_options,
    script:
        "../scripts/experiments/solve_cases.py"
