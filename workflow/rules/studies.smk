"""Users' own studies. Their cases are made and solved by the rules of experiments.smk."""


rule study_table:
    input:
        unpack(study_batches),
        cases=cases("study-{study}"),
        code=toolkit("experiments/lines"),
    output:
        report("results/studies/{study}/cases.csv", category="Studies", subcategory="{study}"),
    log:
        "logs/study-{study}/table.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    params:
        study=study_settings("parameters", "measures"),
    script:
        "../scripts/studies/make_study_table.py"


use rule figure as study_figure with:
    input:
        table=rules.study_table.output[0],
        code=toolkit("page/style", "studies/figures", "experiments/lines") + sources("reports/fonts.py", folder=LIBRARY),
    output:
        report("results/studies/{study}/{measure}.png", category="Studies", subcategory="{study}"),
        "results/studies/{study}/{measure}.pdf",
    log:
        "logs/study-{study}/{measure}.figure.log",
    params:
        module="workflow.toolkit.studies.figures",
        function="measure_figure",
        measure="{measure}",
        study=study_settings("parameters", "machine_names", "per_hour", "output_unit", "has_groups", "vary"),


use rule results_page as study_page with:
    input:
        cases=rules.study_table.output[0],
        figures=study_figures,
        templates=sources("workflow/report/study.md.j2"),
        code=toolkit("page/markdown_tables", "studies/outcomes"),
    output:
        "results/studies/{study}/README.md",
    log:
        "logs/study-{study}/page.log",
    params:
        template="study.md.j2",
        study=study_settings("title", "files", "line", "machine_names", "per_hour", "tables", "notes", "warnings", "vary", "methods", "measures", "seed"),
