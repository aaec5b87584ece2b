"""A document as the piece of HTML that a notebook shows."""

from collections.abc import Sequence
from html import escape

from rankings.core.text import visible
from rankings.report.document import Document, Grid, Heading, Part


def _text(text: str) -> str:
    # Notebooks typeset whatever stands between two dollar signs of one element.
    return escape(visible(text)).replace("$", "<span>$</span>")


def _row(grid: Grid, row: Sequence[str] | str, tag: str) -> str:
    if isinstance(row, str):
        return (
            f'<tr><th colspan="{len(grid.header)}" style="text-align:left">{_text(row)}</th></tr>'
        )
    cells = []
    for index, cell in enumerate(row):
        side = "left" if index in grid.left_aligned else "right"
        cells.append(f'<{tag} style="text-align:{side}">{_text(cell)}</{tag}>')
    return f"<tr>{''.join(cells)}</tr>"


def _block(part: Part) -> str:
    if isinstance(part, Heading):
        return f"<p><b>{_text(part.text)}</b></p>"
    if isinstance(part, str):
        return f"<p>{_text(part)}</p>"
    body = "".join(_row(part, row, "td") for row in part.rows)
    return f"<table><thead>{_row(part, part.header, 'th')}</thead><tbody>{body}</tbody></table>"


def notebook_html(document: Document) -> str:
    return "\n".join(map(_block, [Heading(document.title), *document.parts, *document.notes]))
