"""Speed, memory and the coverage of intervals. The default target leaves these out."""

TIMED = list(config["benchmarks"])
MEASURING = expand("benchmarks/{module}", module=["probe", "commands", "plants", "events", "storm_model", "cimba_model"])
BENCHMARKS = [
    *expand("results/work/benchmarks/{name}.csv", name=TIMED),
    *map(cases, ["simulation_coverage", "simpy_coverage"]),
    *expand("results/benchmarks/{figure}.png", figure=["against_storm", "growth", "coverage"]),
    "docs/benchmarks.md",
]


rule measure:
    input:
        lines=lambda wildcards: [entry["file"] for entry in config["benchmarks"][wildcards.name] if "file" in entry],
        code=sources("**/*.py", folder=LIBRARY) + toolkit("stopwatch", "experiments/sweep", *MEASURING),
    output:
        work="results/work/benchmarks/{name}.csv",
        table="results/benchmarks/{name}.csv",
    log:
        "logs/benchmarks/{name}.log",
    benchmark:
        "logs/benchmarks/{name}.benchmark.tsv"
    wildcard_constraints:
        name="|".join(TIMED),
    conda:
        ENVIRONMENT
    # Taking every core keeps other jobs away. The script itself uses two.
    threads: workflow.cores
    resources:
        mem_mb=8000,  # Storm's; lineqa needs under 1,000
        runtime=30,
    params:
        lines=lookup("benchmarks/{name}", within=config),
    script:
        "../scripts/benchmarks/run_benchmark.py"


rule coverage:
    input:
        simulation=solved("simulation_coverage", "exact", "simulation"),
        simpy=solved("simpy_coverage", "exact", "simpy"),
        code=toolkit(),
    output:
        "results/benchmarks/coverage.csv",
    log:
        "logs/benchmarks/coverage.log",
    benchmark:
        "logs/benchmarks/coverage.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=MEGABYTES,
        runtime=MINUTES,
    script:
        "../scripts/benchmarks/count_coverage.py"


use rule results_page as benchmarks_page with:
    input:
        **{name: f"results/benchmarks/{name}.csv" for name in [*TIMED, "coverage"]},
        templates=sources("workflow/report/benchmarks.md.j2"),
        code=toolkit("page/markdown_tables"),
    output:
        "docs/benchmarks.md",
    log:
        "logs/benchmarks/page.log",
    benchmark:
        "logs/benchmarks/page.benchmark.tsv"
    params:
        template="benchmarks.md.j2",
