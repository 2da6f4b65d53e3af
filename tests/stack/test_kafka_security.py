"""A broker with TLS, logins and ACLs, where each service has only its published rights."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial
from ipaddress import ip_address
from uuid import uuid4

import httpx
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from infra.stack import SERVICES, SaslListener
from kafka import KafkaAdminClient
from kafka.admin import ACL, ACLOperation, ACLPermissionType, ResourcePattern, ResourceType

from harness import StackProduct, extra_service, steady
from paths import ROOT
from processes import answers, wait_until
from stack.custom import CustomStack
from ventledger_bus.kafka import USES, Broker, KafkaSettings, Listener, Outgoing, Topic
from ventledger_contracts.errors import Unavailable

ASYNCAPI = json.loads((ROOT / "contracts" / "asyncapi.json").read_text())
RIGHTS = {
    service: [(right["operation"], right["resource"], right["name"]) for right in rights]
    for service, rights in ASYNCAPI["x-rights"].items()
}


def certificate_and_key(path):
    key = ec.generate_private_key(ec.SECP256R1())
    name, now = x509.Name.from_rfc4514_string("CN=broker"), datetime.now(UTC)
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + timedelta(days=1))
    certificate = builder.add_extension(loopback, False).sign(key, hashes.SHA256())
    pem = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    path.write_bytes(pem + certificate.public_bytes(Encoding.PEM))
    return path


class Cluster:
    """What its administrator does for one installation, knowing only the AsyncAPI file."""

    def __init__(self, admin, prefix):
        self.admin, self.prefix = admin, prefix

    def create_topics(self):
        topics = {
            channel["address"].format(prefix=self.prefix): {
                "num_partitions": channel["bindings"]["kafka"].get("partitions", 2)
            }
            for channel in ASYNCAPI["channels"].values()
        }
        self.admin.create_topics(topics, wait_for_metadata=True)

    def grant(self, service, rights):
        assert not self.admin.create_acls([self._acl(service, *r) for r in rights])["failed"]

    def revoke(self, service, right):
        self.admin.delete_acls([self._acl(service, *right)])

    def words(self, right):
        return "{} on the {} {}".format(*right).format(prefix=self.prefix)

    def _acl(self, service, operation, resource, name):
        pattern = ResourcePattern(ResourceType[resource.upper()], name.format(prefix=self.prefix))
        operation = ACLOperation[operation.upper()]
        return ACL(f"User:{service}", "*", operation, ACLPermissionType.ALLOW, pattern)


@pytest.fixture(scope="module")
def secured(stack_tools, tmp_path_factory):
    """A stack whose services reach Kafka by SASL_SSL, each as a user that may create nothing."""
    folder = tmp_path_factory.mktemp("secured")
    keystore = certificate_and_key(folder / "broker.pem")
    sasl = SaslListener(keystore, "plant", "open-sesame", restricted=SERVICES)

    def login(service):
        return {
            "kafka_servers": stack.kafka_sasl_servers,
            "kafka_security_protocol": "SASL_SSL",
            "kafka_ssl_cafile": keystore,
            "kafka_sasl_username": service,
            "kafka_sasl_password": sasl.password,
        }

    stack = CustomStack(folder / "stack", login, sasl=sasl)
    try:
        stack.up(services=False)
        with KafkaAdminClient(bootstrap_servers=stack.kafka_servers) as admin:
            cluster = Cluster(admin, "ventledger")
            for service in SERVICES:
                cluster.grant(service, RIGHTS[service])
            cluster.create_topics()
        stack.up()
        yield stack
    finally:
        stack.down()


@pytest.fixture
def cluster(secured):
    """Under a prefix where there is no topic yet, and nobody has a right."""
    with KafkaAdminClient(bootstrap_servers=secured.kafka_servers) as admin:
        yield Cluster(admin, uuid4().hex)


@contextmanager
def connected(stack, cluster, service):
    """A service's broker, and the listener of its group."""
    settings = {
        k.lower().removeprefix("ventledger_"): v for k, v in stack.settings(service).items()
    }
    settings |= {"kafka_topic_prefix": cluster.prefix, "kafka_partitions": 3}
    with ExitStack() as started:
        broker = started.enter_context(closing(Broker(KafkaSettings(**settings), service)))
        listener = Listener(broker, USES[service].shares, lambda _: None, group=service)
        yield broker, started.enter_context(closing(listener))


def refusal(action):
    try:
        action()
    except Unavailable as error:
        return str(error)
    return ""


def test_the_product_works_with_the_published_rights_and_logs_no_password(secured):
    with closing(StackProduct(secured)) as product:
        product.describe(**product.plant_file())
        product.post(steady("TI-101", "2026-04-01T00:00", "2026-04-01T03:00", 1500))
        assert [finding["value"] for finding in product.findings(None, "exceedance")] == [1500]
    groups = [
        n.format(prefix="ventledger") for s in SERVICES for _, r, n in RIGHTS[s] if r == "group"
    ]
    with KafkaAdminClient(bootstrap_servers=secured.kafka_servers) as admin:
        wait_until(lambda: all(admin.list_group_offsets(group)[group] for group in groups))
        assert {group["group_id"] for group in admin.list_groups()} >= set(groups)
    denied = re.findall(r".* is Denied .*", secured.parts["kafka"].log_path.read_text())
    assert [line for line in denied if "ventledger." in line] == []
    for name, part in secured.parts.items():
        assert "open-sesame" not in part.log_path.read_text(), name


def for_each_right(secured, check, *services):
    """All at once, since each mostly waits."""

    def run(service, right):
        with KafkaAdminClient(bootstrap_servers=secured.kafka_servers) as admin:
            cluster = Cluster(admin, uuid4().hex)
            try:
                check(cluster, service, right)
            except AssertionError as error:
                return service, right, error

    cases = [(service, right) for service in services for right in RIGHTS[service]]
    with ThreadPoolExecutor(len(cases)) as pool:
        assert [failure for failure in pool.map(run, *zip(*cases, strict=True)) if failure] == []


def test_each_right_is_needed_and_is_named_until_it_is_granted(secured, caplog):
    def check(cluster, service, right):
        cluster.grant(service, [other for other in RIGHTS[service] if other != right])
        cluster.create_topics()
        with connected(secured, cluster, service) as (_, listener):
            said = f"Kafka denies {service} {cluster.words(right)};"
            wait_until(lambda: said in refusal(listener.require) and said in caplog.text)
            cluster.grant(service, [right])
            wait_until(lambda: not refusal(listener.require))

    for_each_right(secured, check, "records", "reporting")


def test_the_opposite_right_on_a_topic_does_not_hide_the_missing_one(secured, cluster):
    opposite = {"Read": "Write", "Write": "Read"}
    rights = [right for right in RIGHTS["records"] if right[1] == "topic"]
    cluster.grant("records", [(opposite[operation], *rest) for operation, *rest in rights])
    cluster.create_topics()
    with connected(secured, cluster, "records") as (broker, _):
        wait_until(lambda: all(cluster.words(r) in refusal(broker.require) for r in rights))


def test_a_right_that_is_taken_away_is_named(secured):
    def check(cluster, service, right):
        cluster.grant(service, RIGHTS[service])
        cluster.create_topics()
        with connected(secured, cluster, service) as (broker, listener):
            wait_until(lambda: not refusal(listener.require))
            cluster.revoke(service, right)

            def is_named():
                for topic in (Topic.ANSWERS, Topic.RECORDED):
                    refusal(partial(broker.send, topic, "key", [Outgoing(b"")]))
                return cluster.words(right) in refusal(listener.require)

            wait_until(is_named)

    for_each_right(secured, check, "records")


def test_missing_topics_are_named_and_then_created_by_a_service_that_may(secured, cluster):
    creating = [
        ("Create", "topic", channel["address"]) for channel in ASYNCAPI["channels"].values()
    ]
    cluster.grant("records", RIGHTS["records"])
    with connected(secured, cluster, "records") as (_, listener):
        wait_until(lambda: all(cluster.words(r) in refusal(listener.require) for r in creating))
        assert "create the topics" in refusal(listener.require)
        cluster.grant("records", creating)
        wait_until(lambda: not refusal(listener.require))
    names = [name.format(prefix=cluster.prefix) for *_, name in creating]
    found = {t["name"]: len(t["partitions"]) for t in cluster.admin.describe_topics(names)}
    assert found == {name: 1 if name.endswith(".pulse") else 3 for name in names}


def test_readiness_and_the_log_name_every_right_that_a_service_lacks(secured, cluster, tmp_path):
    log = tmp_path / "log"
    with extra_service(secured, "ingestion", log, kafka_topic_prefix=cluster.prefix) as url:
        wait_until(lambda: answers(f"{url}/healthz") and "Kafka denies" in log.read_text())
        answer = httpx.get(f"{url}/readyz", trust_env=False)
    assert answer.status_code == 503
    for right in RIGHTS["ingestion"]:
        assert cluster.words(right) in answer.json()["detail"]
        assert cluster.words(right) in log.read_text()


@pytest.mark.parametrize("wrong", ["password", "certificate"])
def test_a_wrong_credential_leaves_a_service_alive_but_not_ready(secured, tmp_path, wrong):
    settings = {
        "password": {"kafka_sasl_password": "not-the-password"},
        "certificate": {"kafka_ssl_cafile": certificate_and_key(tmp_path / "other.pem")},
    }
    log = tmp_path / "log"
    with extra_service(secured, "ingestion", log, **settings[wrong]) as url:
        wait_until(lambda: answers(f"{url}/healthz") and "Kafka is away" in log.read_text())
        answer = httpx.get(f"{url}/readyz", trust_env=False)
    assert (answer.status_code, "Retry-After" in answer.headers) == (503, True)
    assert "Kafka" in answer.json()["detail"]
    assert "not-the-password" not in log.read_text()
