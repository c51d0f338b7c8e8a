"""A lecture's Markdown file, as slides. docs/contributing.md describes the format."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

LECTURES = Path(__file__).parents[2] / "lectures"


class Quote(NamedTuple):
    """A line such as `::code chain | mark waiting`."""

    kind: str
    subject: str
    options: list[tuple[str, str]]

    def option(self, name: str) -> list[str]:
        return [value for key, value in self.options if key == name]


@dataclass
class Slide:
    """Each of its `parts` is a quote, or some Markdown."""

    headline: str
    parts: list[Quote | str] = field(default_factory=list)
    notes: str = ""


def read_script(text: str) -> list[Slide]:
    slides = []
    for block in re.split(r"^##? ", text, flags=re.MULTILINE)[1:]:
        headline, *lines = block.splitlines()
        slides.append(slide := Slide(headline))
        for line in lines:
            if line.startswith(">"):
                slide.notes += line[1:].strip() + "\n"
            elif line.startswith("::"):
                (kind, subject), *options = (part.strip().partition(" ")[::2] for part in line[2:].split(" | "))
                slide.parts.append(Quote(kind, subject, options))
            elif slide.parts and isinstance(slide.parts[-1], str):
                slide.parts[-1] += "\n" + line
            elif line:
                slide.parts.append(line)
    return slides
