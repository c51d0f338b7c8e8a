"""Every view at the ends of its ranges, with no host: on a phone, in a lesson, and on a slide."""

import json

import pytest

from qaplab.classroom.widgets.parts import javascript
from tests.browser import views
from tests.lessons import ROOT
from tests.recordings import READY_MADE, at_the_ends, recording_of, set_up

pytestmark = pytest.mark.browser

HOSTS = """
<div style="width: 358px" data-least="13"></div>
<div style="width: 760px" data-least="13"></div>
<div class="sheet"><h2>A headline</h2><div class="body"><div class="live"><div data-least="22"></div></div></div></div>
"""
SWEEP = f"""async recordings => {{
    const {{ View }} = {javascript.bundle("view")}, faultsIn = {views.LEGIBILITY}, faults = new Set();
    for (const recording of recordings) for (const host of document.querySelectorAll("[data-least]")) {{
        host.replaceChildren();
        const view = new View(host, {{ report() {{}} }}, recording);
        view.set({{ ghost: Boolean(recording.ghost) }});
        for (const [k, {{ name }}] of recording.panels.entries()) {{
            view.panels.choose(k);
            for (const frame of [0, recording.opening, view.last >> 1, view.last]) {{
                view.set({{ frame }});
                for (const twice of [1, 2]) view.panels.measure(), view.tick(performance.now() + 1000 * twice);
                for (const fault of faultsIn(view.node, Number(host.dataset.least)))
                    faults.add([JSON.stringify(recording.settings), name, host.clientWidth, fault].join(" "));
            }}
        }}
        view.close();
    }}
    return [...faults];
}}"""


def swept(page, recordings, style=""):
    page.emulate_media(reduced_motion="reduce")
    page.set_content(
        f"<style>{javascript.style()}{(ROOT / 'tools/lectures/deck.css').read_text()}{style}</style>{HOSTS}"
    )
    return page.evaluate(f"text => ({SWEEP})(JSON.parse(text))", json.dumps(recordings))


@pytest.mark.parametrize("name", READY_MADE)
def test_every_word_can_be_read(page, name):
    assert swept(page, list(at_the_ends(name))) == []


def test_small_or_covered_words_would_be_noticed(page):
    faults = swept(
        page, [recording_of(set_up("Depth", {}))], ".qaplab-view text.soft { font-size: 9px } .tag { width: 200px }"
    )
    assert any("9.0 px: A1" in fault for fault in faults) and any("covered" in fault for fault in faults)
