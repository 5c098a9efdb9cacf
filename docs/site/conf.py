"""Sphinx's settings. The source is the whole repository, so that the Markdown's own links hold on the site too."""

import re
import sys
from pathlib import Path

import kscore

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

CONTENTS = {
    "Start here": ["docs/tutorial", "docs/examples", "docs/gallery/index", "docs/glossary"],
    "How to": [
        f"docs/{page}"
        for page in (
            "measuring",
            "own-frequencies",
            "networks",
            "dynamics",
            "neurons",
            "chaos",
            "recordings",
            "sweeps",
            "plots",
            "teaching",
            "lessons",
            "deploy",
        )
    ],
    "Reference": [
        f"docs/{page}" for page in ("dashboard", "library", "site/api", "commands", "formats", "performance")
    ],
    "Theory": [
        f"docs/{page}"
        for page in (
            "theory",
            "theory-ring",
            "theory-noise",
            "theory-draws",
            "theory-networks",
            "theory-dynamics",
            "formulas",
            "adler-step",
            "fit-method",
        )
    ],
    "The project": ["CONTRIBUTING", "docs/architecture", "CHANGELOG"],
}
RESULTS = ("Assessment", "Distribution", "Estimate", "Fit", "LyapunovSpectrum", "Prediction", "State", "Trace")

project = "kscore"
release = kscore.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_gallery.gen_gallery", "mathml"]
root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/*/*.rst"]
exclude_patterns = [".*", "build"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # they name private aliases, and the docstrings say what is meant
napoleon_use_rtype = False
python_use_unqualified_type_names = True
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "docs/gallery",
    "filename_pattern": ".",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "notebook_extensions": set(),
    "write_computation_times": False,
    "min_reported_time": 3600,
    "capture_repr": (),
}

html_theme = "furo"
html_title = f"kscore {release}"
html_favicon = "../../app/static/logo.svg"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_extra_path = ["index.html"]
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False


def adapt_markdown(app: object, name: str, source: list[str]) -> None:
    """Adds what only the site has: its table of contents, and the gallery's page in place of an example's script."""
    source[0] = re.sub(r"\]\(\.\./examples/(\w+)\.py\)", r"](gallery/\1.rst)", source[0])
    if name == root_doc:
        for caption, pages in CONTENTS.items():
            source[0] += "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```", ""])


def hide_constructors(app: object, kind: str, name: str, *details: object) -> tuple[str, None] | None:
    """Only the library makes results."""
    return ("", None) if name.removeprefix("kscore.") in RESULTS else None


def setup(app) -> None:
    app.connect("autodoc-process-signature", hide_constructors)
    app.connect("source-read", adapt_markdown)
