"""Turn pictures into files, or into SVG for a page. matplotlib is imported on use."""

import io
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any
from xml.etree import ElementTree

from omissions._errors import warn
from omissions._extras import require
from omissions._reports.document import Picture
from omissions._reports.fonts import families_for
from omissions._reports.wording import columns_wide, printable, shortened

WIDTH = 7.0
DOTS_PER_INCH = 150
# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREY, PALE = "#0072B2", "#D55E00", "#4A5560", "#DDE3E8"

_LONGEST_LABEL = 34
_NO_GLYPH = "Glyph .* missing|Matplotlib currently does not support"
# matplotlib's settings are global, and a server draws on several threads.
_DRAWING = threading.Lock()


def axes(ax: Any, height: float) -> Any:
    """`ax`, or else the Axes of a new pyplot figure."""
    if ax is not None:
        return ax
    pyplot = require("matplotlib.pyplot", "Drawing")
    return pyplot.figure(figsize=(WIDTH, height), layout="constrained").add_subplot()


def colour_of(model: str) -> str:
    """The answers of a report have the same colours in every picture."""
    return ORANGE if model in ("independent", "Alone") else BLUE


def label_rows(ax: Any, places: Sequence[float], names: Sequence[str]) -> None:
    """Name the rows literally, with no mathematics read into a dollar sign."""
    labels = [shortened(printable(name), _LONGEST_LABEL) for name in names]
    # If no font here has the wide characters they are measured too narrow, so spaces claim their room.
    padded = ["\N{NO-BREAK SPACE}" * 2 * max(columns_wide(text) - len(text), 0) + text for text in labels]
    ax.set_yticks(places, padded, parse_math=False, usetex=False, fontfamily=families_for("".join(labels)))
    ax.tick_params(axis="y", length=0)


def save(pictures: Sequence[Picture], stream: IO[bytes], kind: str) -> None:
    """Write the pictures one above another, as `png`, `svg` or `pdf`."""
    with _drawing({}), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _figure(pictures).savefig(stream, format=kind, dpi=DOTS_PER_INCH)
    for text in dict.fromkeys(
        str(each.message) for each in caught if not re.match(_NO_GLYPH, str(each.message))
    ):
        warn(text, UserWarning)
    if any(re.match(_NO_GLYPH, str(each.message)) for each in caught):
        warn("no installed font has some letters of the picture's labels, so they are boxes.", UserWarning)


def as_svg(picture: Picture, name: str) -> str:
    """An `svg` element, all of whose ids begin with `name`. Its text is left to the browser's fonts."""
    stream = io.BytesIO()
    with _drawing({"svg.fonttype": "none", "svg.hashsalt": name}):
        _figure([picture]).savefig(stream, format="svg", metadata={"Date": None})
    root = ElementTree.fromstring(stream.getvalue())
    for element in list(root.iter()):
        element.tag = element.tag.rpartition("}")[2]
        # A style sheet inside an inline picture would apply to the whole page.
        element[:] = [child for child in element if not child.tag.endswith(("}metadata", "}style"))]
        element.attrib = {
            key.rpartition("}")[2]: f"{name}-{value}"
            if key == "id"
            else re.sub(r"^(url\()?#(?=[mp])", rf"\g<0>{name}-", value)
            for key, value in element.attrib.items()
        }
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": picture.caption}
    return ElementTree.tostring(root, encoding="unicode")


def _figure(pictures: Sequence[Picture]) -> Any:
    heights = [picture.height for picture in pictures]
    # A bare Figure needs no display, unlike pyplot.
    figure = require("matplotlib.figure", "Drawing").Figure((WIDTH, sum(heights)), layout="constrained")
    parts = figure.subfigures(len(pictures), height_ratios=heights, squeeze=False)
    for picture, part in zip(pictures, parts.flat, strict=True):
        picture.draw(part.add_subplot())
    return figure


@contextmanager
def _drawing(settings: dict[str, str]) -> Iterator[None]:
    with _DRAWING, require("matplotlib", "Drawing").rc_context(settings), warnings.catch_warnings():
        if settings.get("svg.fonttype") == "none":
            warnings.filterwarnings("ignore", _NO_GLYPH)
        yield
