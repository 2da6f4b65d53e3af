import os
import shutil
import socket
import threading
from contextlib import contextmanager

import pytest
import uvicorn
from argon2 import PasswordHasher

from harness import steady
from processes import wait_until


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    """Argon2 is slow on purpose. Commands and servers that tests start keep its real cost."""
    monkeypatch.setattr("argon2.PasswordHasher", lambda: PasswordHasher(1, 8, 1))


@pytest.fixture
def upset(product):
    """A day with two exceedances of 1,550 °F: 1,400 °F from 03:00 and from 15:00, for 3 hours."""
    (bayou := product).set_clock("2026-04-02T00:00:00-05:00")
    bayou.describe(**bayou.plant_file())
    bayou.post(
        steady("FI-100", "2026-04-01 00:00", "2026-04-02 00:00", 500),
        steady("TI-101", "2026-04-01 00:00", "2026-04-02 00:00", 1600),
    )
    bayou.post(
        steady("TI-101", "2026-04-01 03:00", "2026-04-01 06:00", 1400),
        steady("TI-101", "2026-04-01 15:00", "2026-04-01 18:00", 1400),
    )
    return bayou


@pytest.fixture
def site(product):
    """The address of `product`, served on loopback."""
    server = uvicorn.Server(uvicorn.Config(product.embedded.app, log_config=None, lifespan="off"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            wait_until(lambda: server.started)
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture
def chromium(site):
    """Gives a context manager of a page. `product` cannot be called while it is open."""
    if not (path := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("apt-get install chromium")
    from playwright.sync_api import expect, sync_playwright

    @contextmanager
    def opened():
        troubles = []
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=path).new_page(base_url=site)
            expect.set_options(timeout=30_000)
            page.on("pageerror", lambda error: troubles.append(error))
            page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
            page.on("console", lambda m: "Security Policy" in m.text and troubles.append(m.text))
            page.on("request", lambda r: r.url.startswith(site) or troubles.append(r.url))
            yield page
        assert troubles == []

    return opened
