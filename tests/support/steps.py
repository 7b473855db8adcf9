"""Redoes a report line as a checker with a pocket calculator would."""

import math

import pytest

CALCULATOR = {
    "__builtins__": {},
    "sqrt": math.sqrt,
    "min": min,
    "max": max,
    "abs": abs,
    "log": math.log,
    "pi": math.pi,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "atan": lambda ratio: math.degrees(math.atan(ratio)),
}


def assert_steps_add_up(steps):
    for step in steps:
        if step.formula:
            assert eval(step.formula, CALCULATOR, dict(step.values)) == pytest.approx(
                step.result, rel=1e-4, abs=1e-6
            ), step
