"""A HoloViews layout as the content of a file."""

import io

import holoviews as hv
from bokeh.embed import file_html
from bokeh.resources import Resources

from kscore.charts.static import DPI


def layout_as_file(layout: hv.Layout, file_format: str, title: str) -> bytes:
    """An HTML page carries its scripts, so that it opens without a network."""
    if file_format == "html":
        return file_html(hv.render(layout, backend="bokeh"), Resources("inline"), title).encode()
    out = io.BytesIO()
    hv.render(layout, backend="matplotlib").savefig(out, format=file_format, dpi=DPI, bbox_inches="tight")
    return out.getvalue()
