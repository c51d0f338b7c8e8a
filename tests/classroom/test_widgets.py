"""Each widget's callbacks, at both ends of each control."""

import ipywidgets as ui
import pytest

from qaplab.classroom import widgets


def ends(control):
    if isinstance(control, ui.Checkbox):
        return True, False
    if isinstance(control, ui.Dropdown):
        values = [option[1] if isinstance(option, tuple) else option for option in control.options]
        return values[-1], values[0]
    return control.max, control.min


@pytest.mark.parametrize("name", widgets.__all__)
def test_every_control_changes_the_picture_without_an_error(name):
    widget = getattr(widgets, name)()
    for label, control in (widget.controls | {"step": widget.step}).items():
        pictures, original = set(), control.value
        for value in ends(control):
            control.value = value
            assert "Error" not in widget.caption.value, (label, value)
            pictures.add(bytes(widget.image.value))
        assert len(pictures) == len(set(ends(control))), label
        control.value = original
    before = bytes(widget.image.value)
    widget.reseed.click()
    assert bytes(widget.image.value) != before
    assert "Error" not in widget.caption.value


def test_a_swap_by_hand_can_be_taken_back():
    widget = widgets.SwapByHand()
    start = widget.history[0]
    widget.swap()
    assert (widget.step.value, list(widget.history[1][[8, 2]])) == (1, list(start[[2, 8]]))
    widget.step.value = 0
    widget.controls["j"].value = 3
    widget.swap()
    assert (len(widget.history), list(widget.history[1][[3, 2]])) == (2, list(start[[2, 3]]))


def test_the_tenure_widget_shows_cycling_and_its_cure():
    assert len(widgets.Tenure(2).repeats) > 200
    assert len(widgets.Tenure(200).repeats) < 10


def test_an_error_is_shown_as_text(monkeypatch):
    widget = widgets.Tenure()
    monkeypatch.setattr(widget, "compute", lambda **values: int("<i>"))
    widget.reseed.click()
    assert "Error:" in widget.caption.value
    assert "&lt;i&gt;" in widget.caption.value
