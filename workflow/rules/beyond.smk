"""Results that the paper does not have."""

COMPARED = [*DECOMPOSITIONS, "decomposition", "simulation"]
BEYOND_PAPER_ROOTS = [*solved("eight_machines", "exact"), cases("accuracy"), cases("bottleneck")]
BEYOND_PAPER_TABLES = {
    "eight_machines": "results/beyond/eight_machines.csv",
    "exact_claims": "results/beyond/claims.csv",
    "accuracy": "results/beyond/accuracy.csv",
    "paper_cases": "results/beyond/paper_cases.csv",
    "bottleneck": "results/beyond/bottleneck.csv",
}
BEYOND_PAPER = [
    *BEYOND_PAPER_ROOTS,
    *BEYOND_PAPER_TABLES.values(),
    *expand("results/beyond/{figure}.{kind}", figure=["eight_machines", "accuracy", "bottleneck"], kind=["png", "pdf"]),
]


rule eight_machine_table:
    input:
        exact=solved("eight_machines", "exact"),
        figure13="results/paper/figure13.csv",
        code=toolkit(),
    output:
        report(BEYOND_PAPER_TABLES["eight_machines"], category="Tables", subcategory="beyond"),
    log:
        "logs/beyond/eight_machine_table.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    script:
        "../scripts/beyond/make_eight_machine_table.py"


use rule claims as exact_claims with:
    input:
        eight_machines=BEYOND_PAPER_TABLES["eight_machines"],
        code=toolkit("paper/verdicts", "paper/claims", "paper/speed_claims", "beyond/claims"),
    output:
        report(BEYOND_PAPER_TABLES["exact_claims"], category="Tables", subcategory="beyond"),
    log:
        "logs/beyond/claims.log",
    params:
        module="workflow.toolkit.beyond.claims",
        published=config["published"],


rule accuracy_tables:
    input:
        cases=cases("accuracy"),
        truth=solved("accuracy", "auto"),
        compared=solved("accuracy", *COMPARED),
        four_machines=solved("four_machines", "exact", "decomposition"),
        eight_machines=solved("eight_machines", "exact", "decomposition"),
        code=toolkit("experiments/sweep"),
    output:
        random=report(BEYOND_PAPER_TABLES["accuracy"], category="Tables", subcategory="beyond"),
        paper_cases=report(BEYOND_PAPER_TABLES["paper_cases"], category="Tables", subcategory="beyond"),
    log:
        "logs/beyond/accuracy_tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    script:
        "../scripts/beyond/make_accuracy_tables.py"


rule bottleneck_table:
    input:
        exact=solved("bottleneck", "exact"),
        approximate=solved("bottleneck", *DECOMPOSITIONS, "decomposition"),
        code=toolkit(),
    output:
        report(BEYOND_PAPER_TABLES["bottleneck"], category="Tables", subcategory="beyond"),
    log:
        "logs/beyond/bottleneck_table.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    script:
        "../scripts/beyond/make_bottleneck_table.py"
