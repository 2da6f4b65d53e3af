"""A report's tables, made of typed cells. `pdf` and `spreadsheet` are imported only when needed."""

from ventledger_documents import cell
from ventledger_documents._blocks import key_figure, table
from ventledger_documents.cell import stacked

__all__ = ["cell", "key_figure", "stacked", "table"]
