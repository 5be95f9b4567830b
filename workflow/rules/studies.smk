"""Users' own studies. Their cases are made and solved by the rules of experiments.smk."""


rule study_table:
    input:
        unpack(study_batches),
        cases=cases("study-{study}"),
        code=toolkit("experiments/lines", "studies/published"),
    output:
        reported("results/studies/{study}/cases.csv", "Studies", "{study}"),
    log:
        "logs/study-{study}/table.log",
    benchmark:
        "logs/study-{study}/table.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        caption="The results of a study, with a row for each case and method.",
        study=study_settings("parameters", "measures", "published"),
    script:
        "../scripts/studies/make_study_table.py"


use rule figure as study_figure with:
    input:
        table=rules.study_table.output[0],
        code=toolkit("page/style", "studies/figures", "experiments/lines") + sources("reports/fonts.py", folder=LIBRARY),
    output:
        reported("results/studies/{study}/{measure}.png", "Studies", "{study}"),
        "results/studies/{study}/{measure}.pdf",
    log:
        "logs/study-{study}/{measure}.figure.log",
    benchmark:
        "logs/study-{study}/{measure}.figure.benchmark.tsv"
    params:
        caption="One measure of a study, against the parameters that it varies. Bars are the 95% intervals of simulations.",
        module="workflow.toolkit.studies.figures",
        function="measure_figure",
        measure="{measure}",
        study=study_settings("parameters", "machine_names", "per_hour", "output_unit", "has_groups", "vary"),


use rule results_page as study_page with:
    input:
        cases=rules.study_table.output[0],
        figures=study_figures,
        templates=sources("workflow/report/study.md.j2"),
        code=toolkit("page/markdown_tables", "studies/outcomes", "studies/published"),
    output:
        "results/studies/{study}/README.md",
    log:
        "logs/study-{study}/page.log",
    benchmark:
        "logs/study-{study}/page.benchmark.tsv"
    params:
        template="study.md.j2",
        study=study_settings("title", "files", "line", "machine_names", "per_hour", "tables", "notes", "warnings", "vary", "parameters", "cases", "shared", "published", "methods", "measures", "seed"),
