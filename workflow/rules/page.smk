"""What people read: the figures, and the page that presents them."""


rule figure:
    input:
        table="results/{folder}/{figure}.csv",
        code=lambda wildcards: toolkit("page/style", "paper/figures", f"{wildcards.folder}/figures"),
    output:
        report("results/{folder}/{figure}.png", category="Figures", subcategory="{folder}"),
        "results/{folder}/{figure}.pdf",
    log:
        "logs/{folder}/{figure}.figure.log",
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
        module="workflow.toolkit.{folder}.figures",
        function="{figure}",
    script:
        "../scripts/page/draw_figure.py"


rule results_page:
    input:
        unpack(sections_beyond_paper),
        claims=rules.claims.output[0],
        table1=rules.orderings.output.table1,
        table2=rules.table2.output[0],
        figure13="results/paper/figure13.csv",
        operations=rules.operations.output.long_buffers,
        exact_methods=rules.timings.output.long_buffers,
        hardware=rules.timings.output.hardware,
        templates=sources("workflow/report/results*.md.j2"),
        code=toolkit("page/markdown_tables", "beyond/findings", "page/style"),
    output:
        "results/README.md",
    log:
        "logs/results_page.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        template="results.md.j2",
        buffers=config["figure_buffers"],
        simulation=config["experiments"]["eight_machines"]["methods"]["simpy"],
        truth_precision=config["experiments"]["accuracy"]["methods"]["auto"]["precision"],
        repeats=config["timing_repeats"],
    script:
        "../scripts/page/write_page.py"
