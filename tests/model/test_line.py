import dataclasses
import math

import numpy as np
import pytest

from gallery import THREE_MACHINES
from lineqa import Line, evaluate


@pytest.mark.parametrize("field", ["processing_rates", "failure_rates", "repair_rates"])
@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, 10**400, "1", None, True, 1j])
def test_a_bad_rate_names_its_field_and_machine(field, bad):
    with pytest.raises(ValueError, match=rf"{field}\[1\] \(machine 2\)"):
        dataclasses.replace(THREE_MACHINES, **{field: [1, bad, 1]})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"processing_rates": [1, 1, 0]}, r"processing_rates\[2\] \(machine 3\) must be greater than 0"),
        ({"repair_rates": [0, 1, 1]}, r"repair_rates\[0\] \(machine 1\).*fails"),
        ({"buffers": [1, 2.5]}, r"buffers\[1\] \(after machine 2\) must be a whole number"),
        ({"buffers": [-1, 2]}, r"buffers\[0\] \(after machine 1\) must be 0 or more"),
        ({"buffers": [1, math.inf]}, r"buffers\[1\].*finite"),
        ({"buffers": [1, 2, 3]}, "buffers has 3 entries but needs 2"),
        ({"failure_rates": [1, 1]}, "failure_rates has 2 entries but processing_rates has 3"),
        ({"processing_rates": []}, "at least one machine"),
        ({"buffers": 3}, "buffers must be a list"),
        ({"buffers": "24"}, "buffers must be a list"),
        ({"buffers": {2, 4}}, "buffers must be a list"),
        ({"rate_factor": 2}, "rate_factor must be a function"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(ValueError, match=message):
        dataclasses.replace(THREE_MACHINES, **change)


def test_arrays_and_whole_floats_are_copied_into_plain_tuples():
    rates = np.array([1.0, 2.0])
    line = Line(rates, iter([0, 0]), (0, 0), np.array([3.0]))
    rates[0] = 9
    assert line == Line([1, 2], [0, 0], [0, 0], [3])
    assert type(line.buffers[0]) is int


@pytest.mark.parametrize("method", ["exact", "two-stage", "simpy"])
@pytest.mark.parametrize("bad", [0, -1, math.nan, None])
def test_a_bad_rate_factor_names_its_machine(method, bad):
    line = dataclasses.replace(THREE_MACHINES, rate_factor=lambda machine, *_: bad if machine == 1 else 1)
    with pytest.raises(ValueError, match=r"rate_factor\(1, \d, \d\) \(machine 2\)"):
        evaluate(line, method)
