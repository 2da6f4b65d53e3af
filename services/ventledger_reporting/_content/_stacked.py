"""Where subpart III's reports find `stacked`."""

from ventledger_documents import stacked as stacked
