"""Runs a service's Alembic migrations."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from sqlalchemy import Connection


def upgrade(connection: Connection, migrations: Path, revision: str = "head") -> None:
    config = Config(attributes={"connection": connection})
    for option, value in (
        ("script_location", Path(__file__).with_name("_alembic")),
        ("version_locations", migrations),
        ("path_separator", "newline"),
    ):
        config.set_main_option(option, str(value).replace("%", "%%"))
    command.upgrade(config, revision)
