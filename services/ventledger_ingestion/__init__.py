"""The ingestion service: checks posts and reads files. It keeps no tables."""

from ventledger_ingestion._app import create_app
from ventledger_ingestion._files import check_file_size, files_at_hand
from ventledger_ingestion._plant_files import plant_named_in

__all__ = ["check_file_size", "create_app", "files_at_hand", "plant_named_in"]
