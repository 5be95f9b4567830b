"""The paper's tables and figures, and the verdicts on its claims."""

DECOMPOSITIONS = ["two-stage", "three-stage"]
PATTERNS = ["figure02", "figure04", "figure14"]
FOUR_MACHINE_FIGURES = ["figure08", "figure09", "figure10", "figure11", "figure12"]
FIGURES = [*PATTERNS, *FOUR_MACHINE_FIGURES, "figure13", "exact_methods", "operations"]

# Every result descends from one of these, and git ignores them. A target that asks for them by name
# therefore recomputes everything in a fresh clone, where the committed results would pass as up to date.
PAPER_ROOTS = [
    *map(cases, ["four_machines", "eight_machines", "long_buffers"]),
    "results/work/orderings.csv",
]
PAPER = [
    *PAPER_ROOTS,
    *expand("results/paper/{figure}.{kind}", figure=FIGURES, kind=["csv", "png", "pdf"]),
    "results/paper/table1.csv",
    "results/paper/table2.csv",
    "results/README.md",
]


rule orderings:
    input:
        code=library("exact-compressed") + toolkit(),
    output:
        summary="results/work/orderings.csv",
        patterns=expand("results/paper/{figure}.csv", figure=PATTERNS),
        table1=report("results/paper/table1.csv", category="Tables", subcategory="paper"),
    log:
        "logs/paper/orderings.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        line=config["ordering_line"],
        published=config["published"]["table1"],
    script:
        "../scripts/paper/make_orderings.py"


rule likeliest_states:
    input:
        cases=cases("four_machines"),
        code=library(*DECOMPOSITIONS) + toolkit("experiments/sweep"),
    output:
        "results/work/four_machines/likeliest_states.csv",
    log:
        "logs/paper/likeliest_states.log",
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
        all_cases=report("results/paper/four_machines.csv", category="Tables", subcategory="paper"),
        figures=expand("results/paper/{figure}.csv", figure=FOUR_MACHINE_FIGURES),
    log:
        "logs/paper/four_machine_tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        buffers=config["figure_buffers"],
    script:
        "../scripts/paper/make_four_machine_tables.py"


rule figure13_table:
    input:
        solved=solved("eight_machines", *DECOMPOSITIONS, "simpy"),
        code=toolkit(),
    output:
        "results/paper/figure13.csv",
    log:
        "logs/paper/figure13_table.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        published=config["published"]["figure13"],
    script:
        "../scripts/paper/make_figure13_table.py"


rule timings:
    input:
        four_machines=cases("four_machines"),
        eight_machines=cases("eight_machines"),
        long_buffers=cases("long_buffers"),
        code=library(*DECOMPOSITIONS) + toolkit("experiments/sweep", "paper/operations", "stopwatch"),
    output:
        four_machines="results/work/four_machines/seconds.csv",
        eight_machines="results/work/eight_machines/seconds.csv",
        long_buffers="results/paper/exact_methods.csv",
        hardware="results/paper/hardware.csv",
    log:
        "logs/paper/timings.log",
    conda:
        ENVIRONMENT
    # Taking every core keeps other jobs away. The script itself uses one.
    threads: workflow.cores
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        repeats=config["timing_repeats"],
    script:
        "../scripts/paper/time_methods.py"


rule operations:
    input:
        four_machines=cases("four_machines"),
        four_solved=solved("four_machines", *DECOMPOSITIONS),
        eight_machines=cases("eight_machines"),
        eight_solved=solved("eight_machines", *DECOMPOSITIONS),
        code=library("exact-compressed") + toolkit("experiments/sweep", "paper/operations"),
    output:
        four_machines="results/work/four_machines/operations.csv",
        eight_machines="results/work/eight_machines/operations.csv",
        long_buffers="results/paper/operations.csv",
    log:
        "logs/paper/operations.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        long_buffers=EXPERIMENTS["long_buffers"],
    script:
        "../scripts/paper/count_operations.py"


rule table2:
    input:
        cases=rules.four_machine_tables.output.all_cases,
        seconds=rules.timings.output.four_machines,
        operations=rules.operations.output.four_machines,
        code=toolkit(),
    output:
        report("results/paper/table2.csv", category="Tables", subcategory="paper"),
    log:
        "logs/paper/table2.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        published=config["published"]["table2"],
    script:
        "../scripts/paper/make_table2.py"


rule claims:
    input:
        orderings=rules.orderings.output.summary,
        table1=rules.orderings.output.table1,
        table2=rules.table2.output[0],
        four_machines=rules.four_machine_tables.output.all_cases,
        likeliest=rules.likeliest_states.output,
        figure09="results/paper/figure09.csv",
        figure10="results/paper/figure10.csv",
        figure11="results/paper/figure11.csv",
        figure12="results/paper/figure12.csv",
        figure13="results/paper/figure13.csv",
        exact_methods=rules.timings.output.long_buffers,
        eight_machine_seconds=rules.timings.output.eight_machines,
        operations=rules.operations.output.long_buffers,
        eight_machine_operations=rules.operations.output.eight_machines,
        code=toolkit("paper/verdicts", "paper/claims", "paper/speed_claims"),
    output:
        report("results/paper/claims.csv", category="Tables", subcategory="paper"),
    log:
        "logs/paper/claims.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        module="workflow.toolkit.paper.claims",
        published=config["published"],
    script:
        "../scripts/paper/judge_claims.py"
