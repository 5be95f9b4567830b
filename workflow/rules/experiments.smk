"""Any experiment of the config: generate its cases, and run one method on a batch of them."""


rule cases:
    input:
        code=sources("lineqa/line.py", "lineqa/validation.py") + helpers("sweep"),
    output:
        cases("{experiment}"),
    log:
        "logs/{experiment}/cases.log",
    conda:
        ENVIRONMENT
    params:
        line=lookup("experiments/{experiment}/line", within=config, default=None),
        vary=lookup("experiments/{experiment}/vary", within=config, default=None),
        random=lookup("experiments/{experiment}/random", within=config, default=None),
        seed=lookup("experiments/{experiment}/seed", within=config, default=0),
    script:
        "../scripts/make_cases.py"


rule solve:
    input:
        cases=cases("{experiment}"),
        code=lambda wildcards: library(wildcards.method) + helpers("sweep", "stopwatch"),
    output:
        SOLVED,
    log:
        "logs/{experiment}/{method}.{batch}.log",
    conda:
        ENVIRONMENT
    threads: solver_threads
    params:
        batches=lambda wildcards: batches(wildcards.experiment),
        timed=lambda wildcards: is_timed(wildcards.experiment),
        options=lookup("experiments/{experiment}/methods/{method}", within=config),
    script:
        "../scripts/solve_cases.py"
