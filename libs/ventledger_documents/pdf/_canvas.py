"""Draws finished pages with ReportLab."""

import re
import threading
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from hashlib import md5
from io import BytesIO
from itertools import groupby

from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas

from ventledger_contracts.document import Document
from ventledger_documents.pdf._fonts import code_point, default_font, runs
from ventledger_documents.pdf._ink import Shape, Strip, Text
from ventledger_documents.pdf._pages import Page
from ventledger_documents.pdf._style import MARGIN, PAGE_HEIGHT, PAGE_WIDTH, WIDTH

# ReportLab's fonts are shared by the process, and keep a read position while they are subset.
_drawing = threading.Lock()
# Binary streams: their ASCII form is slow to make and a quarter larger.
rl_config.useA85 = 0


def write_pdf(document: Document, pages: Sequence[Page]) -> bytes:
    output = BytesIO()
    with _drawing:
        canvas = Canvas(
            output,
            pagesize=(PAGE_WIDTH, PAGE_HEIGHT),
            invariant=True,
            pageCompression=True,
            initialFontName=default_font(),  # type: ignore[arg-type]
            lang="en-US",
        )
        _describe(canvas, document)
        for page in pages:
            canvas.setLineJoin(1)
            for top, strip in page:
                _draw(canvas, strip, PAGE_HEIGHT - top)
            canvas.showPage()
        canvas.save()
    return _with_own_identifier(output.getvalue(), document)


def _title_author_subject(document: Document) -> list[str]:
    return [
        _one_line(", ".join(filter(None, parts)))
        for parts in (
            (document.title, document.plant_name, document.period),
            (document.plant_name,),
            (document.banner, document.subtitle, document.citation),
        )
    ]


def _describe(canvas: Canvas, document: Document) -> None:
    title, author, subject = _title_author_subject(document)
    canvas.setTitle(title)
    canvas.setSubject(subject)
    canvas.setAuthor(author)
    canvas.setCreator("Ventledger")
    canvas.setDateFormatter(lambda *_: _pdf_date(document.dated))
    canvas.showOutline()


def _with_own_identifier(pdf: bytes, document: Document) -> bytes:
    """ReportLab seeds the one in the trailer from SOURCE_DATE_EPOCH, even in invariant mode."""
    seed = ascii((document.footer, document.dated.isoformat()))
    digest = md5("".join([seed, *_title_author_subject(document)]).encode(), usedforsecurity=False)
    body, keyword, trailer = pdf.rpartition(b"\ntrailer\n")
    return body + keyword + re.sub(rb"<[0-9a-f]{32}>", f"<{digest.hexdigest()}>".encode(), trailer)


def _pdf_date(moment: datetime) -> str:
    stamp = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).strftime("%Y%m%d%H%M%S%z")
    return f"D:{stamp[:17]}'{stamp[17:19]}'"


def _one_line(text: str) -> str:
    """For the viewer's own panels, which have their own fonts."""
    line = " ".join(text.split())
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", lambda found: code_point(found[0]), line)


def _draw(canvas: Canvas, strip: Strip, top: float) -> None:
    if mark := strip.bookmark:
        canvas.bookmarkPage(mark.key, fit="XYZ", left=0, top=top + 12)
        canvas.addOutlineEntry(_one_line(mark.title), mark.key, mark.level)
    if strip.link:
        area = (MARGIN, top - strip.height, MARGIN + WIDTH, top)
        canvas.linkRect("", strip.link, area, thickness=0)
    for is_text, inks in groupby(strip.ink, lambda ink: isinstance(ink, Text)):
        if is_text:
            _write(canvas, (ink for ink in inks if isinstance(ink, Text) and ink.line), top)
        else:
            for shape in (ink for ink in inks if isinstance(ink, Shape)):
                _outline(canvas, shape, top)


def _write(canvas: Canvas, texts: Iterable[Text], top: float) -> None:
    pen = canvas.beginText()
    colour = font = None
    for x, y, line, style in texts:
        if style.colour != colour:
            pen.setFillColorRGB(*(colour := style.colour))
        pen.setTextOrigin(MARGIN + x, top - y)
        for run in (parts := list(runs(line, style))):
            if (run.font, run.size) != font:
                pen.setFont(*(font := (run.font, run.size)))
            if run.rise:
                pen.setRise(run.rise)
            # textLine spares measuring the text, which only a run that follows would need.
            (pen.textLine if run is parts[-1] else pen.textOut)(run.text)
            if run.rise:
                pen.setRise(0)
    canvas.drawText(pen)


def _outline(canvas: Canvas, shape: Shape, top: float) -> None:
    if shape.fill:
        canvas.setFillColorRGB(*shape.fill)
    if shape.stroke:
        canvas.setStrokeColorRGB(*shape.stroke)
        canvas.setLineWidth(shape.weight)
        canvas.setDash(list(shape.dash))
    # ReportLab's path objects take ten times as long over a chart's points.
    path = "%.3f %.3f m " + "%.3f %.3f l " * (len(shape.points) - 1)
    numbers = tuple([number for x, y in shape.points for number in (MARGIN + x, top - y)])
    paint = ("h B*" if shape.stroke else "h f*") if shape.fill else "S" if shape.stroke else "n"
    canvas.addLiteral(path % numbers + paint)
