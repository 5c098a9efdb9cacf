"""Formulas as MathML, which browsers draw without a script or a download."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger
from sphinx.writers.html5 import HTML5Translator

# Browsers space a bar like an operator, and leave no room around a function's name.
BAR = re.compile(r"<mo([^>]*)>(?:\||&#x0007C;)</mo>")
FUNCTION = re.compile(r"<mi>(sin|cos|tan|arg|log|exp|Re|Im)</mi>")


def write_formula(writer: HTML5Translator, node: nodes.Element) -> None:
    is_block = isinstance(node, nodes.math_block)
    markup = convert(node.astext(), display="block" if is_block else "inline")
    markup = BAR.sub(
        r'<mo lspace="0" rspace="0"\1>|</mo>', FUNCTION.sub(r'<mo lspace="0.1em" rspace="0.15em">\1</mo>', markup)
    )
    if "\\" in markup:
        getLogger(__name__).warning("latex2mathml does not know a command in %s", node.astext(), location=node)
    writer.body.append(f'<div class="formula" tabindex="0">{markup}</div>' if is_block else markup)
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
