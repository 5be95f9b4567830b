"""Writes values.json: some lines as Ciw simulates them. Run it where Ciw is installed; it takes a minute.

It uses nothing of lineqa. Ciw blocks after service, and scrap is a route out of the network.
"""

import json
import math
import statistics
from pathlib import Path

import ciw

RUNS, WARMUP, HORIZON = 20, 200, 10_000
STUDENT = 2.093  # for 95% and 20 runs
LINES = {
    "servers that block each other": {
        "interarrival_time": 1.4,
        "rows": [
            {"cycle_time": 1.2, "cycle_cv": 1, "count": 2, "buffer_after": 0},
            {"cycle_time": 2.1, "cycle_cv": 0.5, "count": 3, "buffer_after": 2},
            {"cycle_time": 0.9, "cycle_cv": 0, "count": 1},
        ],
    },
    "gamma gaps, and scrap": {
        "interarrival_time": 1.1,
        "interarrival_cv": 0.5,
        "rows": [
            {"cycle_time": 0.5, "cycle_cv": 1.5, "count": 1, "scrap": 0.2, "buffer_after": 1},
            {"cycle_time": 1.6, "cycle_cv": 0.7, "count": 2, "scrap": 0.1},
        ],
    },
    "two products": {
        "interarrival_time": 1.7,
        "mix": {"A": 0.75, "B": 0.25},
        "rows": [
            {"cycle_time": {"A": 0.4, "B": 2}, "cycle_cv": 0.3, "count": 1, "buffer_after": 1},
            {"cycle_time": {"A": 1, "B": 4}, "cycle_cv": 0.3, "count": 2},
        ],
    },
    "a closed loop that blocks": {
        "pallets": 5,
        "rows": [
            {"cycle_time": 1.8, "cycle_cv": 0.5, "count": 2, "buffer_after": 1},
            {"cycle_time": 1, "cycle_cv": 1.2, "count": 1, "buffer_after": 0},
            {"cycle_time": 1.5, "cycle_cv": 0, "count": 2},
        ],
    },
}


def gamma(mean, cv):
    return ciw.dists.Gamma(cv**-2, mean * cv**2) if cv else ciw.dists.Deterministic(mean)


def network(line):
    rows, mix, pallets = line["rows"], line.get("mix", {"part": 1}), line.get("pallets")
    routes = [[0.0] * len(rows) for _ in rows]
    for i, row in enumerate(rows if pallets else rows[:-1]):
        routes[i][(i + 1) % len(rows)] = 1.0 - row.get("scrap", 0)

    def gaps(share):
        """Products arrive in streams of their own, which is right for exponential gaps alone."""
        if pallets:
            return ciw.dists.Sequential([0.0] * pallets + [math.inf])
        return gamma(line["interarrival_time"] / share, line.get("interarrival_cv", 1))

    def service(row, product):
        return gamma(row["cycle_time"][product] if "mix" in line else row["cycle_time"], row["cycle_cv"])

    return ciw.create_network(
        arrival_distributions={name: [gaps(share)] + [None] * (len(rows) - 1) for name, share in mix.items()},
        service_distributions={name: [service(row, name) for row in rows] for name in mix},
        routing=dict.fromkeys(mix, routes),
        number_of_servers=[row["count"] for row in rows],
        queue_capacities=[math.inf] + [row["buffer_after"] for row in rows[:-1]],
    )


def run(line, seed):
    ciw.seed(seed)
    simulation = ciw.Simulation(network(line))
    simulation.simulate_until_max_time(WARMUP + HORIZON)
    rows, first_visit = line["rows"], {}
    visits, in_line, lead = [[] for _ in rows], [], []
    for record in sorted(simulation.get_all_records(), key=lambda record: record.exit_date):
        if record.node == 1:
            first_visit[record.id_number] = record
        if record.exit_date >= WARMUP:
            visits[record.node - 1].append(record)
            if record.node == len(rows):
                in_line.append(record.exit_date - first_visit[record.id_number].service_start_date)
                lead.append(record.exit_date - first_visit[record.id_number].arrival_date)

    def per_time(field):
        return [sum(getattr(record, field) for record in records) / HORIZON for records in visits]

    def shares(field):
        return [time / row["count"] for time, row in zip(per_time(field), rows, strict=True)]

    queue, *contents = per_time("waiting_time")
    return {
        "throughput": [len(in_line) * (1 - rows[-1].get("scrap", 0)) / HORIZON],
        "working": shares("service_time"),
        "blocked": shares("time_blocked"),
        "buffer_contents": contents,
        "time_in_line": [statistics.mean(in_line)],
    } | ({} if "pallets" in line else {"queue": [queue], "lead_time": [statistics.mean(lead)]})


def summary(line):
    runs = [run(line, seed) for seed in range(RUNS)]

    def each(statistic):
        columns = {name: zip(*(run[name] for run in runs), strict=True) for name in runs[0]}
        return {name: [round(statistic(values), 5) for values in column] for name, column in columns.items()}

    widths = each(lambda values: STUDENT * statistics.stdev(values) / RUNS**0.5)
    return {"line": line, "means": each(statistics.mean), "half_widths": widths}


if __name__ == "__main__":
    cases = ",\n".join(f"{json.dumps(name)}: {json.dumps(summary(line))}" for name, line in LINES.items())
    text = f'{{"ciw": "{ciw.__version__}", "cases": {{\n{cases}\n}}}}\n'
    Path(__file__).with_name("values.json").write_text(text, encoding="utf-8")
