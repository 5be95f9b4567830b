"""What `lineqa compare` and `lineqa improve` find, as plain data."""

import math
import shlex
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from lineqa.files.lines.line_file import LineFile
from lineqa.files.settings.texts import setting_text
from lineqa.improving.ranking import improve
from lineqa.improving.scenarios import Scenario
from lineqa.improving.what_if import compare
from lineqa.reports.automatic import if_automatic
from lineqa.reports.description import described, finite, output_notes, parts_held
from lineqa.reports.evaluation import measured
from lineqa.reports.phrases import gain_texts
from lineqa.reports.source import read_source
from lineqa.runtime.resources import Progress, Resources, chosen_resources

WORKBOOKS = (".xlsx", ".xlsm")


def comparison(
    progress: Progress,
    others: Sequence[Path],
    method: str,
    seed: int,
    memory_limit_gb: float | None,
    **source: Any,
) -> dict:
    """The settings, applied to the first file, are the last scenario. Other options hold for all files."""
    paths, resources = [source["file"], *others], chosen_resources(None, memory_limit_gb, progress)
    files, names = _files(paths, source), _names(paths)
    if source["settings"]:
        files.append(_read(paths[0], paths, source))
        names.append(", ".join(source["settings"]))
    found = compare(
        *(file.line for file in files),
        names=names,
        method=method,
        seed=seed,
        memory_limit_gb=memory_limit_gb,
        progress=resources.between(0, 0.95).progress,
    )
    report = _of_present(files[0], found.present, seed, resources.between(0.95, 1))
    pairs = zip(found.scenarios, files, strict=True)
    report["scenarios"] = scenarios = [_scenario(each, file, found.present) for each, file in pairs]
    by_file = [report["warnings"]]
    for other in scenarios[1:]:
        own = (each for each in other["warnings"] if not other["settings"] or each not in files[0].warnings)
        by_file.append([f"{other['name']}: {sentence}" for sentence in own])
    # The files take turns, so that the gravest of each is among those that are shown.
    report["warnings"] = [sentence for turn in zip_longest(*by_file) for sentence in turn if sentence]
    if len({parts_held(file.line) for file in files}) > 1:  # what a case holds is then said of each
        for part in report, report["line"]:
            part["notes"] = [note for note in part["notes"] if note not in output_notes(files[0])]
    report["notes"] += _unlike(scenarios, files)
    return report


def improvement(
    progress: Progress,
    sizes: dict[str, Any],
    steps: int,
    method: str,
    seed: int,
    memory_limit_gb: float | None,
    **source: Any,
) -> dict:
    file, resources = read_source(**source), chosen_resources(None, memory_limit_gb, progress)
    found = improve(
        file.line,
        steps=steps,
        maximum=file.maximum,
        method=method,
        seed=seed,
        memory_limit_gb=memory_limit_gb,
        progress=resources.between(0, 0.97).progress,
        **sizes,
    )
    before = [0.0, *(step.gain for step in found.sequence)]
    return _of_present(file, found.present, seed, resources.between(0.97, 1)) | {
        "actions": [_action(action, file, found.present) for action in found.scenarios],
        "sequence": [
            _action(step, file, found.present) | {"step_gain": step.gain - gain}
            for step, gain in zip(found.sequence, before, strict=False)
        ],
        "pallet_curve": finite([point._asdict() for point in found.pallet_curve]) or None,
        "left_out": found.left_out,
    }


def _files(paths: Sequence[Path], source: dict[str, Any]) -> list[LineFile]:
    files = [_read(path, paths, source | {"settings": ()}) for path in paths]
    by_units = {file.per_hour: path for file, path in zip(files, paths, strict=True)}
    if len(by_units) > 1:
        raise ValueError(
            f"{by_units[True]} has units and {by_units[False]} has none, so their throughputs cannot be "
            "compared: give units in both files, or in neither"
        )
    return files


def _read(path: Path, paths: Sequence[Path], source: dict[str, Any]) -> LineFile:
    """A workbook may be compared with files that have no sheets."""
    workbooks = [each for each in paths if each.suffix.lower() in WORKBOOKS]
    own: dict[str, Any] = {"file": path} | ({"sheet": None} if workbooks and path not in workbooks else {})
    return read_source(**source | own)


def _names(paths: Sequence[Path]) -> list[str]:
    """With their folders, if they need those to differ."""
    names = [path.name for path in paths]
    return names if len(set(names)) == len(names) else list(map(str, paths))


def _of_present(file: LineFile, present: Scenario, seed: int, resources: Resources) -> dict:
    assert present.result
    line = measured(file, present.result, present._limits, reason="that would take too long")
    return described(file) | {
        **{key: line[key] for key in ("throughput", "interval", "method")},
        "notes": list(line["notes"]),
        "if_automatic": if_automatic(file, present.throughput, seed, resources),
        "line": line,
    }


def _gain(scenario: Scenario, present: Scenario) -> dict:
    return {
        **{key: getattr(scenario, key) for key in ("name", "throughput", "gain", "gain_half_width")},
        "extra": scenario.gain * present.throughput,
        "extra_half_width": _extra_half_width(scenario, present),
        **{key: getattr(scenario, key) for key in ("within_noise", "best", "method")},
    }


def _extra_half_width(scenario: Scenario, present: Scenario) -> float:
    """The present throughput is a little uncertain too."""
    own = present.result and present.result.half_widths
    return math.hypot(
        scenario.gain_half_width * present.throughput, scenario.gain * own.throughput if own else 0
    )


def _scenario(scenario: Scenario, file: LineFile, present: Scenario) -> dict:
    assert scenario.result
    line = measured(file, scenario.result, scenario._limits)
    moved = ("work_in_process", "time_in_line", "lead_time")
    return _gain(scenario, present) | {
        **{key: line[key] for key in (*moved, "limited_by", "bottleneck", "next_bottleneck")},
        "limiting_conveyors": line["limiting_conveyors"],
        "half_widths": line["half_widths"] and {key: line["half_widths"][key] for key in moved},
        "bottleneck_decided": line["gains"].get("decided", False),
        "has_arrivals": file.line.interarrival_time is not None,
        **{key: line[key] for key in ("output_unit", "settings", "warnings", "stations", "inputs")},
    }


def _unlike(scenarios: Sequence[dict], files: Sequence[LineFile]) -> list[str]:
    """Differences between files that are easy to miss, and would make most of a gain."""
    notes, first = [], scenarios[0]
    for scenario, file in zip(scenarios[1:], files[1:], strict=True):
        if scenario["output_unit"] != first["output_unit"]:
            notes.append(
                f"{scenario['name']} counts {scenario['output_unit']}, and {first['name']} counts "
                f"{first['output_unit']}: the gain sets one number against the other."
            )
        if (held := parts_held(file.line)) != (before := parts_held(files[0].line)):
            gain, noise = (
                (1 + scenario["gain"]) * held / before - 1,
                scenario["gain_half_width"] * held / before,
            )
            notes.append(
                f"The parts in a unit of output differ: {before} in {first['name']}, and {held} in "
                f"{scenario['name']}. Counted in parts, as work in process is, the gain is "
                f"{gain_texts([{'gain': gain, 'gain_half_width': noise}], most_decimals=2)[0]}."
            )
        keys = sorted((file.stated ^ files[0].stated) & {"blocking", "cycle_cv"})
        if keys and not scenario["settings"]:
            notes.append(
                f"Only one of {first['name']} and {scenario['name']} states {' and '.join(keys)}, "
                "so the gain includes any difference from the default."
            )
    return notes


def _action(action: Scenario, file: LineFile, present: Scenario) -> dict:
    settings = [setting_text(file, name, value) for name, value in action.settings.items()]
    return {
        "machine": action.machine,
        "action": action.action,
        **_gain(action, present),
        "kind": action.kind,
        "row": action._row,
        "settings": settings,
        "set": " ".join(f"--set {shlex.quote(text)}" for text in settings),
    }
