"""A DataFrame whose dollar signs a notebook will not read as formulas."""

import pandas as pd


class LiteralFrame(pd.DataFrame):
    """pandas escapes HTML, but leaves `$x$` for MathJax to typeset."""

    def _repr_html_(self) -> str | None:
        html = super()._repr_html_()
        return html and html.replace("$", "<span>$</span>")
