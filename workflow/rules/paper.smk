"""The paper's tables and figures, and the verdicts on its claims."""

DECOMPOSITIONS = ["two-stage", "three-stage"]
CLAIM_MODULES = ["paper/verdicts", "paper/design", "paper/operations", "paper/claims/*"]
PATTERNS = ["figure02", "figure04", "figure14"]
FOUR_MACHINE_FIGURES = ["figure08", "figure09", "figure10", "figure11", "figure12"]
FIGURES = [*PATTERNS, *FOUR_MACHINE_FIGURES, "figure13", "exact_methods", "operations"]

# Every result descends from one of these, and git ignores them. A target that asks for them by name
# therefore recomputes its results in a fresh clone, where the committed ones would pass as up to date.
ORDERINGS, FOUR, EIGHT = "results/work/orderings.csv", cases("four_machines"), cases("eight_machines")
PAPER_ROOTS = [ORDERINGS, FOUR, EIGHT]
ROOT_OF = dict.fromkeys(PATTERNS, ORDERINGS) | dict.fromkeys(FOUR_MACHINE_FIGURES, FOUR) | {"figure13": EIGHT}
ITEMS = {
    **{name: [root, *multiext(f"results/paper/{name}", ".png", ".pdf")] for name, root in ROOT_OF.items()},
    "table1": [ORDERINGS, "results/paper/table1.csv"],
    "table2": [FOUR, *multiext("results/paper/table2", ".csv", ".tex")],
}
PAPER = [
    *PAPER_ROOTS,
    *expand("results/paper/{figure}.{kind}", figure=FIGURES, kind=["csv", "png", "pdf"]),
    *ITEMS["table1"],
    *ITEMS["table2"],
    "results/README.md",
]

for item, files in ITEMS.items():

    rule:
        name:
            item
        input:
            files,


rule orderings:
    input:
        code=library("exact-compressed") + toolkit("paper/verdicts"),
    output:
        summary=ORDERINGS,
        patterns=expand("results/paper/{figure}.csv", figure=PATTERNS),
        table1=reported("results/paper/table1.csv", "Tables", "paper"),
    log:
        "logs/paper/orderings.log",
    benchmark:
        "logs/paper/orderings.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("table1"),
        line=config["ordering_line"],
        published=config["published"]["table1"],
    script:
        "../scripts/paper/make_orderings.py"


rule likeliest_states:
    input:
        cases=FOUR,
        code=library(*DECOMPOSITIONS) + toolkit(*CASE_MODULES),
    output:
        "results/work/four_machines/likeliest_states.csv",
    log:
        "logs/paper/likeliest_states.log",
    benchmark:
        "logs/paper/likeliest_states.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    script:
        "../scripts/paper/find_likeliest_states.py"


rule four_machine_tables:
    input:
        exact=solved("four_machines", "exact"),
        approximate=solved("four_machines", *DECOMPOSITIONS),
        likeliest=rules.likeliest_states.output,
        code=toolkit(),
    output:
        all_cases=reported("results/paper/four_machines.csv", "Tables", "paper"),
        figures=expand("results/paper/{figure}.csv", figure=FOUR_MACHINE_FIGURES),
    log:
        "logs/paper/four_machine_tables.log",
    benchmark:
        "logs/paper/four_machine_tables.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("four_machines"),
        buffers=config["figure_buffers"],
    script:
        "../scripts/paper/make_four_machine_tables.py"


rule figure13_table:
    input:
        solved=solved("eight_machines", *DECOMPOSITIONS, "simpy"),
        code=toolkit(),
    output:
        figure="results/paper/figure13.csv",
        replications=reported("results/paper/figure13_replications.csv", "Tables", "paper"),
    log:
        "logs/paper/figure13_table.log",
    benchmark:
        "logs/paper/figure13_table.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("figure13_replications"),
        published=config["published"]["figure13"],
    script:
        "../scripts/paper/make_figure13_table.py"


# It reads its cases from the config, so that it can start first and nothing waits for the machine to empty.
rule timings:
    input:
        code=library(*DECOMPOSITIONS) + toolkit(*CASE_MODULES, "paper/design", "paper/operations", "stopwatch"),
    output:
        four_machines="results/work/four_machines/timings.csv",
        hardware="results/paper/hardware.csv",
    log:
        "logs/paper/timings.log",
    benchmark:
        "logs/paper/timings.benchmark.tsv"
    conda:
        ENVIRONMENT
    # Taking every core keeps other jobs away. The script itself uses one.
    threads: workflow.cores
    priority: 2
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        four_machines=design_of("four_machines"),
        repeats=config["timing_repeats"],
    script:
        "../scripts/paper/time_methods.py"


rule round_off:
    input:
        four_machines=FOUR,
        eight_machines=EIGHT,
        code=library(*DECOMPOSITIONS) + toolkit(*CASE_MODULES, "paper/design", "paper/operations", "stopwatch"),
    output:
        papers_chains="results/work/round_off.csv",
        long_buffers="results/paper/exact_methods.csv",
    log:
        "logs/paper/round_off.log",
    benchmark:
        "logs/paper/round_off.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        long_buffers=design_of("long_buffers"),
        repeats=config["timing_repeats"],
    script:
        "../scripts/paper/measure_round_off.py"


rule operations:
    input:
        four_machines=FOUR,
        four_solved=solved("four_machines", *DECOMPOSITIONS),
        eight_machines=EIGHT,
        eight_solved=solved("eight_machines", *DECOMPOSITIONS),
        code=library("exact-compressed") + toolkit(*CASE_MODULES, "paper/design", "paper/operations"),
    output:
        four_machines="results/work/four_machines/operations.csv",
        eight_machines="results/work/eight_machines/operations.csv",
        long_buffers="results/paper/operations.csv",
    log:
        "logs/paper/operations.log",
    benchmark:
        "logs/paper/operations.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        long_buffers=design_of("long_buffers"),
    script:
        "../scripts/paper/count_operations.py"


rule table2_files:
    input:
        cases=rules.four_machine_tables.output.all_cases,
        seconds=rules.timings.output.four_machines,
        operations=rules.operations.output.four_machines,
        code=toolkit("page/table2"),
    output:
        table=reported("results/paper/table2.csv", "Tables", "paper"),
        latex="results/paper/table2.tex",
    log:
        "logs/paper/table2.log",
    benchmark:
        "logs/paper/table2.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("table2"),
        published=config["published"]["table2"],
    script:
        "../scripts/paper/make_table2.py"


rule claims:
    input:
        orderings=rules.orderings.output.summary,
        table1=rules.orderings.output.table1,
        table2=rules.table2_files.output.table,
        four_machines=rules.four_machine_tables.output.all_cases,
        likeliest=rules.likeliest_states.output,
        figure09="results/paper/figure09.csv",
        figure10="results/paper/figure10.csv",
        figure11="results/paper/figure11.csv",
        figure12="results/paper/figure12.csv",
        figure13="results/paper/figure13.csv",
        round_off=rules.round_off.output.papers_chains,
        exact_methods=rules.round_off.output.long_buffers,
        eight_machine_operations=rules.operations.output.eight_machines,
        code=toolkit(*CLAIM_MODULES),
    output:
        reported("results/paper/claims.csv", "Tables", "paper"),
    log:
        "logs/paper/claims.log",
    benchmark:
        "logs/paper/claims.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("claims"),
        module="workflow.toolkit.paper.claims",
        departures=lambda _: departures(config),
        published=config["published"],
    script:
        "../scripts/paper/judge_claims.py"


rule readings:
    input:
        four_cases=FOUR,
        eight_cases=EIGHT,
        four_machines=rules.four_machine_tables.output.all_cases,
        likeliest=rules.likeliest_states.output[0],
        figure13=rules.figure13_table.output.figure,
        code=library(*DECOMPOSITIONS, "simpy") + toolkit(*CASE_MODULES, "paper/verdicts", "paper/design", "paper/readings", "paper/rejected"),
    output:
        reported("results/paper/readings.csv", "Tables", "paper"),
    log:
        "logs/paper/readings.log",
    benchmark:
        "logs/paper/readings.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("readings"),
        buffers=config["figure_buffers"],
        simulation=EXPERIMENTS["eight_machines"]["methods"]["simpy"],
        published=config["published"],
    script:
        "../scripts/paper/compare_readings.py"
