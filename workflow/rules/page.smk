"""What people read: the figures, and the page that presents them."""


rule figure:
    input:
        table="results/{folder}/{figure}.csv",
        code=lambda wildcards: toolkit("page/style", "paper/figures", "paper/verdicts", f"{wildcards.folder}/figures"),
    output:
        reported("results/{folder}/{figure}.png", "Figures", "{folder}"),
        "results/{folder}/{figure}.pdf",
    log:
        "logs/{folder}/{figure}.figure.log",
    benchmark:
        "logs/{folder}/{figure}.figure.benchmark.tsv"
    wildcard_constraints:
        folder="[^/]+",
        figure="[^/]+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption=caption("{figure}"),
        module="workflow.toolkit.{folder}.figures",
        function="{figure}",
    script:
        "../scripts/page/draw_figure.py"


rule results_page:
    input:
        unpack(sections_beyond_paper),
        claims=rules.claims.output[0],
        table1=rules.orderings.output.table1,
        table2=rules.table2_files.output.table,
        readings=rules.readings.output[0],
        four_machines=rules.four_machine_tables.output.all_cases,
        figure13="results/paper/figure13.csv",
        operations=rules.operations.output.long_buffers,
        exact_methods=rules.round_off.output.long_buffers,
        hardware=rules.timings.output.hardware,
        templates=sources("workflow/report/results*.md.j2"),
        code=toolkit("page/markdown_tables", "page/table2", "page/style", "beyond/findings", "paper/verdicts"),
    output:
        "results/README.md",
    log:
        "logs/results_page.log",
    benchmark:
        "logs/results_page.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        template="results.md.j2",
        captions=lambda _: all_captions(),
        departures=lambda _: departures(config),
        published=config["published"],
        accuracy_clock=EXPERIMENTS["accuracy"]["timed"],
        truth_precision=config["experiments"]["accuracy"]["methods"]["auto"]["precision"],
        repeats=config["timing_repeats"],
    script:
        "../scripts/page/write_page.py"
