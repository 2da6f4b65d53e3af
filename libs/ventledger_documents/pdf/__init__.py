"""Sets a report's content as a PDF.

Blocks become strips of ink, strips are dealt onto pages, and only then does ReportLab draw.
So every page number is known beforehand, and the work grows in step with the rows.
"""

from ventledger_documents.pdf._report import render_pdf

__all__ = ["render_pdf"]
