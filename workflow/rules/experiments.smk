"""Any experiment of the config: generate its cases, and run one method on all of them."""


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
        line=lookup("experiments/{experiment}/line", within=config),
        vary=lookup("experiments/{experiment}/vary", within=config),
        seed=lookup("experiments/{experiment}/seed", within=config, default=0),
    script:
        "../scripts/make_cases.py"


rule solve:
    input:
        cases=cases("{experiment}"),
        code=lambda wildcards: library(wildcards.method) + helpers("sweep"),
    output:
        solved("{experiment}", "{method}"),
    log:
        "logs/{experiment}/{method}.log",
    conda:
        ENVIRONMENT
    params:
        options=lookup("experiments/{experiment}/methods/{method}", within=config),
    script:
        "../scripts/solve_cases.py"
