"""The queues that a line cannot keep up with."""


def growth_notes(report: dict) -> list[str]:
    """Of an evaluation."""
    notes = []
    if report["queue_grows"]:
        notes.append(
            f"The line cannot keep up with its arrivals, so the queue before {report['stations'][0]['name']} "
            "grows for ever. It has no mean length, and there is no lead time. The output given is that with "
            "the queue never empty."
        )
    if growing := [buffer["after"] for buffer in report["buffers"] if buffer["grows"]]:
        lacking = ["mean content"]
        if report["time_in_line"] is None:
            lacking += ["work in process", "time in the line"]
        if report["inputs"]["interarrival_time"] and report["lead_time"] is None:
            lacking.append("lead time")
        which = "buffer after {} grows" if len(growing) == 1 else "buffers after {} grow"
        notes.append(
            f"The unlimited {which.format(_listed(growing, 'and'))} for ever, since more goes in than comes "
            f"out. So there is no {_listed(lacking, 'or')} to give. The output given is that with "
            f"{'this buffer' if len(growing) == 1 else 'these buffers'} never empty."
        )
    return notes


def _listed(words: list[str], last: str) -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else words[0]
