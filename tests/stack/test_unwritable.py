"""PostgreSQL answers, but takes no writes."""

import shutil
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg
import pytest
from psycopg import sql
from sqlalchemy import make_url

from harness import Product, StackProduct, steady
from processes import wait_until
from unattended.confined import fill, small_disk

DAY = steady("TI-101", "2026-04-01 00:00", "2026-04-02 00:00", 1500)


@pytest.fixture
def server(stack):
    with psycopg.connect(stack.database_url("postgres"), autocommit=True) as connection:
        yield connection


def status(product, path, **request):
    return product.request("POST" if request else "GET", path, **request).status_code


def test_while_it_is_read_only_nothing_is_ready_and_posts_are_to_be_sent_again(stack, server):
    def set_read_only(value):
        server.execute(f"ALTER SYSTEM SET default_transaction_read_only = {value}")
        server.execute("SELECT pg_reload_conf()")

    with closing(StackProduct(stack)) as product:
        product.describe(**product.plant_file())
        try:
            set_read_only("on")
            wait_until(lambda: status(product, "/readyz") == 503)
            answers = {status(product, "readings", json={"readings": DAY}) for _ in range(4)}
        finally:
            set_read_only("DEFAULT")
        assert answers == {503}
        wait_until(lambda: all(status(product, "/readyz") == 200 for _ in range(4)))
        product.post(DAY)
        assert len(product.listed("readings", tag="TI-101")) == len(DAY)


def test_once_its_disk_is_full_it_is_not_ready_until_there_is_room(stack, server, tmp_path):
    url = make_url(stack.create_database())
    name = sql.Identifier(url.database)
    with TemporaryDirectory() as open_to_all, small_disk(Path(open_to_all) / "disk", 24) as disk:
        Path(open_to_all).chmod(0o755)
        shutil.chown(disk, "postgres")
        server.execute(sql.SQL("CREATE TABLESPACE {} LOCATION {}").format(name, str(disk)))
        server.execute(sql.SQL("ALTER DATABASE {0} SET TABLESPACE {0}").format(name))
        try:
            with closing(Product(tmp_path, databases={"records": url})) as product:
                product.describe(**product.plant_file())
                filler = fill(disk)
                posts = ({"readings": [reading]} for reading in DAY)
                statuses = (status(product, "readings", json=post) for post in posts)
                assert next(code for code in statuses if code != 200) == 503
                assert [status(product, "/readyz") for _ in range(2)] == [503, 503]
                filler.unlink()
                assert status(product, "/readyz") == 200
                product.post(DAY)
        finally:
            server.execute(sql.SQL("DROP DATABASE {} WITH (FORCE)").format(name))
            server.execute(sql.SQL("DROP TABLESPACE {}").format(name))
