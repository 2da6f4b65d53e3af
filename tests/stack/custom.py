"""Stacks whose services have settings of their own, and servers that refuse to run as root."""

import os
import pwd
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

from infra.stack import SERVICES, Stack

from harness import StackProduct


class CustomStack(Stack):
    """`changes` gives a service's settings, named as `extra_service` takes them."""

    def __init__(self, folder, changes, **options):
        super().__init__(folder, **options)
        self._changes = changes

    def settings(self, service):
        changes = self._changes(service).items()
        return super().settings(service) | {f"VENTLEDGER_{k.upper()}": str(v) for k, v in changes}

    @contextmanager
    def services_only(self):
        """For when the changes name another Kafka and PostgreSQL."""
        services = [self.parts[f"{service}-0"] for service in SERVICES]
        try:
            for service in services:
                service.start()
            for service in services:
                service.wait_ready(60, needs=services)
            with closing(StackProduct(self)) as product:
                yield product
        finally:
            for service in services:
                service.kill()


def unprivileged():
    """Options for `subprocess`."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


@contextmanager
def unprivileged_folder():
    """One that such a process owns. It could not walk down to one of pytest's."""
    with tempfile.TemporaryDirectory() as folder:
        if identity := unprivileged():
            os.chown(folder, identity["user"], identity["group"])
        yield Path(folder)
