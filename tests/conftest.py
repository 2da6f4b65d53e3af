import os
from contextlib import ExitStack, closing, suppress

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers
from infra.stack import Stack, missing_tools

from harness import Product, StackProduct, extra_service
from processes import answers, wait_until
from ventledger_bus import Replicas
from ventledger_bus.kafka import Broker, KafkaBus, KafkaSettings
from ventledger_cli._start import keep_utc
from ventledger_contracts.errors import Unavailable

# As the command does, since most tests run the services in this process.
keep_utc()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
# Hypothesis also draws constants from whichever of our modules are loaded, so that a test's
# examples would depend on the tests that ran before it. It has no setting for this.
providers._get_local_constants = providers.Constants


@pytest.fixture
def product(request, tmp_path):
    """Embedded, unless the test is marked `on_both_back_ends`."""
    if getattr(request, "param", "embedded") == "stack":
        product = StackProduct(request.getfixturevalue("stack"))
    else:
        product = Product(tmp_path / "data")
    yield product
    product.close()


@pytest.fixture
def bayou(product):
    product.describe(**product.plant_file())
    return product


@pytest.fixture(scope="session")
def stack_tools():
    if missing := missing_tools():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(missing)


@pytest.fixture(scope="session")
def running_stack(stack_tools, tmp_path_factory):
    stack = Stack(tmp_path_factory.mktemp("stack"), replicas=2)
    try:
        stack.up()
        yield stack
    finally:
        stack.down()


@pytest.fixture
def stack(running_stack):
    """Kafka, PostgreSQL and two of each service. Whatever a test stops is started again."""
    yield running_stack
    if not all(part.running and not part.paused for part in running_stack.parts.values()):
        running_stack.up()


@pytest.fixture(scope="module")
def kafka_bus(running_stack, tmp_path_factory):
    """With its own topics, records service and database, so no follower meets its events."""
    stack, log = running_stack, tmp_path_factory.mktemp("bus") / "records.log"
    topics = {"kafka_topic_prefix": log.parent.name, "kafka_partitions": 2}
    secret = stack.settings("records")["VENTLEDGER_SERVICE_SECRET"]
    with ExitStack() as started:
        url = started.enter_context(
            extra_service(stack, "records", log, database_url=stack.create_database(), **topics)
        )
        wait_until(lambda: answers(f"{url}/readyz"))
        broker = Broker(KafkaSettings(kafka_servers=stack.kafka_servers, **topics), "tests")
        started.enter_context(closing(broker))
        records = started.enter_context(closing(Replicas("records", [url])))
        bus = started.enter_context(closing(KafkaBus(broker, records, secret)))

        def is_ready():
            with suppress(Unavailable):
                bus.require()
                return True

        wait_until(is_ready)
        yield bus


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        params = item.callspec.params if hasattr(item, "callspec") else {}
        is_of_stack = item.path.parent.name == "stack" and params.get("product") != "embedded"
        if is_of_stack or "stack_tools" in getattr(item, "fixturenames", ()):
            item.add_marker("stack")


def pytest_make_parametrize_id(val, argname):
    """An archive's bytes hold the time, and workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None
