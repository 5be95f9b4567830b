"""Any experiment of the config: generate its cases, and run one method on a batch of them."""


rule cases:
    input:
        study=lambda wildcards: settings_of(wildcards.experiment).get("files", []),
        code=sources("model/*.py", folder=LIBRARY) + toolkit(*CASE_MODULES),
    output:
        cases("{experiment}"),
    log:
        "logs/{experiment}/cases.log",
    benchmark:
        "logs/{experiment}/cases.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    priority: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        design=lambda wildcards: design_of(wildcards.experiment),
    script:
        "../scripts/experiments/make_cases.py"


rule solve:
    input:
        cases=cases("{experiment}"),
        code=solver_code,
    output:
        SOLVED,
    log:
        "logs/{experiment}/{method}.{batch}.log",
    benchmark:
        "logs/{experiment}/{method}.{batch}.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: solver_threads
    priority: 1  # these are the long jobs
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
