"""Checks for the lessons' exercises."""

from collections.abc import Callable
from typing import Any

from qaplab.classroom.exercises import basics, own_methods, papers, practice, shapes_and_bounds
from qaplab.classroom.exercises.checker import Feedback, assess
from qaplab.model.labels import suggestion

EXERCISES = {
    exercise.solution.__name__: exercise
    for part in (basics, own_methods, papers, practice, shapes_and_bounds)
    for exercise in part.EXERCISES
}


def check(answer: Callable[..., Any]) -> Feedback:
    """Test your function against the exercise of the same name."""
    if not callable(answer):
        raise TypeError("pass the function itself, as in check(walking), not the result of calling it")
    name = getattr(answer, "__name__", "")
    if name not in EXERCISES:
        raise ValueError(f"no exercise asks for a function called {name!r}{suggestion(name, EXERCISES)}")
    return assess(EXERCISES[name], answer)
