"""The view of a report as a web page that needs no other file, and runs no script."""

import functools
import hashlib
from collections.abc import Iterable
from datetime import date
from html import escape
from importlib.resources import files

from omissions._extras import MissingExtraError
from omissions._reports.document import Block, Lines, Panel, Panels, Paragraph, Picture, Section, Table
from omissions._reports.figures import as_svg
from omissions._reports.wording import long_date, printable

_TITLE = "How many were missed?"
# Should any of a user's text ever escape, it could still run and load nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def page(sections: Iterable[Section], title: str = "") -> str:
    title, today = _text(title or _TITLE), date.today()
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>{title}</title>\n<style>\nbody {{ margin: 0; background: #fff; }}\n{style()}</style>\n"
        f'</head>\n<body>\n<main class="omissions-report">\n<h1>{title}</h1>\n'
        f'<p class="aside"><time datetime="{today}">{long_date(today)}</time></p>\n'
        f"{body(sections)}\n</main>\n</body>\n</html>\n"
    )


def fragment(sections: Iterable[Section]) -> str:
    """For a notebook, or any other page. The styles apply to nothing outside it."""
    return f'<style>\n{style()}</style>\n<div class="omissions-report">\n{body(sections)}\n</div>'


@functools.cache
def style() -> str:
    return files(__package__).joinpath("report.css").read_text(encoding="utf-8")


def body(sections: Iterable[Section]) -> str:
    parts = []
    for section in filter(lambda each: each.blocks, sections):
        # A notebook may show several reports, whose pictures must not share ids.
        worded = repr([block for block in section.blocks if not isinstance(block, Picture)])
        name = f"om{hashlib.sha256(worded.encode()).hexdigest()[:8]}"
        blocks = "\n".join(_block(block, section.title, name) for block in section.blocks)
        parts.append(f"<section>\n<h2>{_text(section.title)}</h2>\n{blocks}\n</section>")
    return "\n".join(parts)


def _text(text: str) -> str:
    return escape(printable(text))


def _block(block: Block, title: str, name: str) -> str:
    match block:
        case Paragraph(text, "code"):
            return f"<pre><code>{_text(text)}</code></pre>"
        case Paragraph(text, kind):
            return f'<p class="{kind}">{_text(text)}</p>'
        case Table():
            return _table(block, title)
        case Panels(panels):
            return f'<div class="panels">{"".join(map(_panel, panels))}</div>'
        case Lines(items):
            return f"<ul>{''.join(f'<li>{_text(item)}</li>' for item in items)}</ul>"
        case Picture():
            return _picture(block, name)


def _table(table: Table, title: str) -> str:
    def row(cells: Iterable[str], heading: bool = False) -> str:
        parts = []
        for place, (cell, side) in enumerate(zip(cells, table.align, strict=True)):
            tag, scope = (
                ("th", ' scope="col"') if heading else ("td", "") if place else ("th", ' scope="row"')
            )
            text = _text(cell) if cell.isascii() else f"<bdi>{_text(cell)}</bdi>"
            parts.append(f'<{tag}{scope} class="{side}">{text}</{tag}>')
        return f"<tr>{''.join(parts)}</tr>"

    rows = "\n".join(map(row, table.rows))
    # A table that scrolls on a phone must be within reach of the keyboard.
    return (
        f'<div class="scrolls" tabindex="0" role="group" aria-label="{_text(title)}"><table>\n'
        f"<thead>{row(table.headings, heading=True)}</thead>\n<tbody>\n{rows}\n</tbody></table></div>"
    )


def _panel(panel: Panel) -> str:
    rows = "".join(
        f"<dt>{_text(name)}</dt><dd><b>{_text(figure)}</b> <span>{_text(interval)}</span></dd>"
        for name, figure, interval in panel.rows
    )
    remark = panel.remark and f"<p>{_text(panel.remark)}</p>"
    return f'<div class="panel"><h3>{_text(panel.title)}</h3><dl>{rows}</dl>{remark}</div>'


def _picture(picture: Picture, name: str) -> str:
    try:
        return f"<figure>{as_svg(picture, name)}<figcaption>{_text(picture.caption)}</figcaption></figure>"
    except MissingExtraError as error:
        return f'<p class="aside">A picture is left out here. {_text(str(error))}</p>'
