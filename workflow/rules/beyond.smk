"""Results that the paper does not have."""

COMPARED = [*DECOMPOSITIONS, "decomposition", "simulation"]
BEYOND_FIGURES = ["eight_machines", "accuracy", "accuracy_timings", "bottleneck"]
BEYOND_PAPER_ROOTS = [*solved("eight_machines", "exact"), cases("accuracy"), cases("bottleneck")]
BEYOND_PAPER_TABLES = {
    "eight_machines": "results/beyond/eight_machines.csv",
    "exact_claims": "results/beyond/claims.csv",
    "accuracy": "results/beyond/accuracy.csv",
    "accuracy_timings": "results/beyond/accuracy_timings.csv",
    "paper_cases": "results/beyond/paper_cases.csv",
    "bottleneck": "results/beyond/bottleneck.csv",
}
BEYOND_PAPER = [
    *BEYOND_PAPER_ROOTS,
    *BEYOND_PAPER_TABLES.values(),
    *expand("results/beyond/{figure}.{kind}", figure=BEYOND_FIGURES, kind=["png", "pdf"]),
]


rule eight_machine_table:
    input:
        exact=solved("eight_machines", "exact"),
        figure13="results/paper/figure13.csv",
        code=toolkit(),
    output:
        reported(BEYOND_PAPER_TABLES["eight_machines"], "Tables", "beyond"),
    log:
        "logs/beyond/eight_machine_table.log",
    benchmark:
        "logs/beyond/eight_machine_table.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("eight_machines"),
    script:
        "../scripts/beyond/make_eight_machine_table.py"


use rule claims as exact_claims with:
    input:
        eight_machines=BEYOND_PAPER_TABLES["eight_machines"],
        accuracy=BEYOND_PAPER_TABLES["accuracy"],
        code=toolkit(*CLAIM_MODULES, "beyond/claims"),
    output:
        reported(BEYOND_PAPER_TABLES["exact_claims"], "Tables", "beyond"),
    log:
        "logs/beyond/claims.log",
    benchmark:
        "logs/beyond/claims.benchmark.tsv"
    params:
        caption=caption("claims"),
        module="workflow.toolkit.beyond.claims",
        departures=lambda _: departures(config),
        published=config["published"],


rule accuracy_tables:
    input:
        cases=cases("accuracy"),
        truth=solved("accuracy", "auto"),
        compared=solved("accuracy", *COMPARED),
        four_machines=solved("four_machines", "exact", "decomposition"),
        eight_machines=solved("eight_machines", "exact", "decomposition"),
        code=toolkit(*CASE_MODULES),
    output:
        random=reported(BEYOND_PAPER_TABLES["accuracy"], "Tables", "beyond"),
        timings=BEYOND_PAPER_TABLES["accuracy_timings"],
        paper_cases=BEYOND_PAPER_TABLES["paper_cases"],
    log:
        "logs/beyond/accuracy_tables.log",
    benchmark:
        "logs/beyond/accuracy_tables.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption="Each method's errors on each of the random lines.",
    script:
        "../scripts/beyond/make_accuracy_tables.py"


rule bottleneck_table:
    input:
        exact=solved("bottleneck", "exact"),
        approximate=solved("bottleneck", *DECOMPOSITIONS, "decomposition"),
        code=toolkit(),
    output:
        reported(BEYOND_PAPER_TABLES["bottleneck"], "Tables", "beyond"),
    log:
        "logs/beyond/bottleneck_table.log",
    benchmark:
        "logs/beyond/bottleneck_table.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("bottleneck"),
    script:
        "../scripts/beyond/make_bottleneck_table.py"
