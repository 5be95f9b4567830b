"""Results that the paper does not have."""

BEYOND_PAPER_ROOTS = solved("eight_machines", "exact")
BEYOND_PAPER_TABLES = {
    "eight_machines": "results/beyond/eight_machines.csv",
    "exact_claims": "results/beyond/claims.csv",
}
BEYOND_PAPER = [
    *BEYOND_PAPER_ROOTS,
    *BEYOND_PAPER_TABLES.values(),
    *expand("results/beyond/{figure}.{kind}", figure=["eight_machines"], kind=["png", "pdf"]),
]


rule eight_machine_table:
    input:
        exact=solved("eight_machines", "exact"),
        figure13="results/paper/figure13.csv",
        code=helpers(),
    output:
        report(BEYOND_PAPER_TABLES["eight_machines"], category="Tables", subcategory="beyond"),
    log:
        "logs/beyond/eight_machine_table.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/make_eight_machine_table.py"


use rule claims as exact_claims with:
    input:
        eight_machines=BEYOND_PAPER_TABLES["eight_machines"],
        code=helpers("verdicts", "paper_claims", "exact_claims"),
    output:
        report(BEYOND_PAPER_TABLES["exact_claims"], category="Tables", subcategory="beyond"),
    log:
        "logs/beyond/claims.log",
    params:
        module="exact_claims",
        published=config["published"],
