"""A checksum for each derived row. The rows without one go, and are made again from the ledger."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for name in (
        "weeks",
        "summaries",
        "tags",
        "gathered_weeks",
        "excerpts",
        "recorded",
        "assessments",
        "findings",
    ):
        op.execute(sa.table(name).delete())
        op.add_column(
            name, sa.Column("checksum", sa.BigInteger, nullable=False, server_default="0")
        )
    for name in ("recorded", "assessments"):
        op.add_column(name, sa.Column("rule_version", sa.Text, nullable=False, server_default=""))
    op.execute(sa.table("positions").delete())
    op.add_column("positions", sa.Column("tally", sa.Text, nullable=False, server_default=""))
