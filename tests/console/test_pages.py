import html
import re

import pytest

from browsing import PASSWORD, Browser, add_person, signed_in, text_of
from harness import PLANT, steady
from ventledger_contracts.ledger import NewEvent

MARKUP = '<script>alert("x")</script> & <b>Sons</b>'


@pytest.fixture
def hon(product):
    """A vent whose incinerator must average 850 °C. It was at 800 °C until 06:00 on April 9."""
    product.set_clock("2026-04-09T06:00:00-05:00")
    settings = {"compliance_date": "2020-01-01", "compliance_status_due": "2020-05-30"}
    monitor = {"tag": "TI-1", "parameter": "firebox-temperature", "unit": "degC"}
    product.describe(
        plant=PLANT | {"hon": settings},
        devices=[
            {
                "id": "TO-1",
                "kind": "thermal-incinerator",
                "monitors": [monitor | {"range": {"min": 850}, "range_rationale": "A test"}],
            }
        ],
        sources=[{"id": "V-1", "rule": "hon", "kind": "process-vent", "device": "TO-1"}],
    )
    product.post(steady("TI-1", "2026-04-01 00:00", "2026-04-09 06:00", 800))
    return product


def crawl(browser, most_alike=2):
    """Every page that links lead to, and a few of those that differ only in an id."""
    pages, queue, alike = {}, ["/", "/plants"], []
    while queue:
        address = queue.pop()
        shape = re.sub(r"\d\w*|=[^&]*|(?<=models/).*|(?<=findings/)\w{12}", "", address)
        if address not in pages and alike.count(shape) < most_alike:
            alike.append(shape)
            pages[address] = page = browser.get(address)
            links = re.findall(r'(?:href|src|data-refresh)="([^"#]+)', page.text)
            queue += (
                map(html.unescape, links) if "html" in page.headers.get("content-type", "") else ()
            )
    return pages


def test_every_page_opens_with_markup_as_text_and_nothing_from_elsewhere(upset):
    upset.describe(plant=PLANT | {"name": MARKUP})
    browser = signed_in(upset, "admin")
    browser.post("findings/explain", finding=upset.findings()[0]["id"], cause=MARKUP)
    upset.report("iii-semiannual", "2026-H1")
    pages = crawl(browser)
    assert len(pages) > 25
    for address, page in pages.items():
        assert address.startswith("/") and page.status_code in (200, 303), address
        if "text/html" in page.headers.get("content-type", ""):
            assert not re.search(r"<script(?! src)|<b>|<style| style=| on\w+=", page.text), address
    assert text_of(pages["/plants/bayou/findings"]).count(MARKUP) == 4


def test_an_auditor_is_shown_no_control_and_can_change_nothing(upset):
    report, finding = upset.report("iii-semiannual", "2026-H1"), upset.findings()[0]["id"]
    browser = signed_in(upset, "auditor")
    pages = crawl(browser)
    assert {page.status_code for page in pages.values()} == {200, 303}
    posts = {a for p in pages.values() for a in re.findall(r'"post" action="([^"]*)', p.text)}
    assert posts == {
        "/sign-out",
        "/password",
        *(f"/plants/bayou/{p}" for p in ("log/verification", "what-if")),
    }

    before = upset.log(), upset.listed("/v1/access/log")
    fields = {"finding": finding, "cause": "x", "duty": "iii-semiannual/2026-H1", "plants": "*"}
    fields |= {"name": "x", "role": "admin", "password": PASSWORD, "date": "2026-04-01"}
    fields |= {"kind": "iii-semiannual", "period": "2026-H1", "reason": "x", "title": "x"}
    console = upset.embedded.app.router.default._console._app
    paths = [route.path for route in console.routes if "POST" in route.methods]
    paths = {re.sub(r"\{\w+\}", str(report["id"]), p.replace("{plant}", "bayou")) for p in paths}
    assert len(paths) > 10
    for path in paths - posts - {"/sign-in"}:
        assert browser.post(path, **fields).status_code == 403, path
    assert (upset.log(), upset.listed("/v1/access/log")) == before


def test_a_person_sees_only_their_own_plants(bayou):
    browser = signed_in(bayou, "engineer", plants=["elsewhere"])
    assert "There is no plant yet" in text_of(browser.get("/"))
    for path in ("", "findings", "log/1"):
        page = browser.get(path)
        assert (page.status_code, "Bayou Works" in page.text) == (403, False)


def test_the_overview_counts_findings_and_names_silent_monitors(upset):
    upset.set_clock("2026-04-02T08:00:00-05:00")
    upset.post(steady("FI-100", "2026-04-02 00:00", "2026-04-02 08:00", 500))
    text = text_of(signed_in(upset, "auditor").get(""))
    assert "3 findings in 2026-H1 3 of them without a cause" in text
    # It had data in 24 of 32 hours.
    assert "75.00% lowest data availability, TI-101" in text
    assert "1 monitor is giving no valid readings Since Apr 2, 2026, 00:00 CDT: TI-101" in text
    assert "Subpart III semiannual report for 2026-H1" in text


def test_the_running_average_follows_the_readings(hon):
    browser = signed_in(hon, "auditor")
    assert "800.0 °C at least 850 °C 6 of 6 Outside" in text_of(browser.get("now"))
    hon.set_clock("2026-04-09T12:00:00-05:00")
    hon.post(steady("TI-1", "2026-04-09 06:00", "2026-04-09 12:00", 920))
    browser.sign_in("auditor")
    assert "860.0 °C at least 850 °C 12 of 12 Within" in text_of(browser.get("now"))


def test_a_parked_plant_is_not_shown_as_clean(bayou):
    envelope = {"source": "test", "id": "1", "actor": "test", "schema_version": 1}
    bayou.append(NewEvent(type="ventledger.future.recorded", data="{}", **envelope))
    browser = signed_in(bayou, "auditor")
    text = text_of(browser.get(""))
    assert ("Parked" in text, "0 findings" in text) == (True, False)
    assert "Not evaluated" in text_of(browser.get("/plants"))
    assert "There are no findings" not in text_of(browser.get("findings"))
    assert browser.get("log").status_code == 200


def test_findings_are_filtered_and_explained_together(upset):
    browser, ids = signed_in(upset, "engineer", "day-shift"), [f["id"] for f in upset.findings()]
    assert "2 findings" in text_of(browser.get("findings", state="unexplained", of="TO-1"))
    assert "No finding matches" in text_of(browser.get("findings", kind="no-flow"))
    assert "is not a period" in text_of(browser.get("findings", period="spring"))

    refused = browser.post("findings/explain", finding=ids, cause="", corrective_action="Relit")
    assert refused.status_code == 422
    assert re.search(r'id="cause-about".*?class="fault">Is missing', refused.text, re.S)
    assert ">Relit</textarea>" in refused.text

    done = browser.post("findings/explain", finding=ids, cause="Trip", corrective_action="Relit")
    assert "Explained 2 findings." in text_of(done)
    assert [(f["cause"], f["corrective_action"]) for f in upset.findings()] == [
        ("Trip", "Relit")
    ] * 2
    assert {record["actor"] for record in upset.log("explanation")} == {"person:day-shift"}
    page = text_of(browser.get("findings", state="unexplained"))
    assert ("No finding matches" in page, "Explained 2" in page) == (True, False)


def test_nothing_is_explained_if_a_chosen_finding_has_gone(upset):
    ids = [upset.findings()[0]["id"], "gone"]
    answer = signed_in(upset, "engineer").post("findings/explain", finding=ids, cause="Trip")
    assert (answer.status_code, upset.log("explanation")) == (409, [])


def test_each_unexcused_excursion_gets_its_own_pounds(hon):
    first, second = [f["id"] for f in hon.findings() if f["excused"] is False][:2]
    browser = signed_in(hon, "engineer")
    fields = {"finding": [first, second], "cause": "Cold", "estimate_method": "Mass balance"}
    fields[f"emitted-{first}"] = "benzene = 12 lb\r\n1,3-butadiene = 1 kg"
    refused = browser.post("findings/explain", **fields, **{f"emitted-{second}": "benzene = 3 ft"})
    assert re.findall(r'name="([\w-]+)"[^>]* aria-invalid', refused.text) == [f"emitted-{second}"]
    browser.post("findings/explain", **fields, **{f"emitted-{second}": "benzene = 3 lb"})
    pounds = {f["id"]: f["emitted_pounds"] for f in hon.findings()}
    assert pounds[first] == pytest.approx({"benzene": 12, "1,3-butadiene": 2.20462}, rel=1e-5)
    assert pounds[second] == pytest.approx({"benzene": 3})
    assert "benzene = 3 lb</textarea>" in browser.get("findings/explain", finding=second).text


def test_a_finding_leads_to_its_readings_and_a_withdrawn_one_to_the_reason(upset):
    browser, path = signed_in(upset, "auditor"), f"findings/{upset.findings()[0]['id']}"
    text = text_of(browser.get(path))
    assert "1,550 °F, from test PT-1" in text
    assert re.search(r"03:00 CDT TI-101 1,400 °F tester · record \d+ Was 1,600 °F", text)
    upset.post(steady("TI-101", "2026-04-01 03:00", "2026-04-01 06:00", 1600))
    assert "This finding was withdrawn" in text_of(browser.get(path))


def test_a_filing_closes_its_calendar_entry(bayou):
    browser, duty = signed_in(bayou, "engineer"), "iii-semiannual/2026-H1"
    assert browser.post("calendar/filing", duty=duty, date="2027-01-01").status_code == 422
    assert "Recorded as sent" in text_of(
        browser.post("calendar/filing", duty=duty, date="2026-07-20")
    )
    assert bayou.calendar()[duty]["status"] == "done"


def test_the_audit_trail_is_searched_and_shows_what_a_revision_changed(bayou):
    bayou.describe(plant=PLANT | {"name": "Delta Works", "revision_reason": "Sold"})
    browser, revised = signed_in(bayou, "auditor"), bayou.log("plant")[-1]["position"]
    found = browser.get("log", search="delta SOLD")
    assert re.findall(r'/log/(\d+)"', found.text) == [str(revised)]
    assert "Name: Delta Works (was Bayou Works)" in text_of(browser.get(f"log/{revised}"))
    note = bayou.call("GET", "checkpoint")["note"].replace("\n", "\r\n")
    assert "holds the checkpoint" in text_of(browser.post("log/verification", checkpoint=note))


def test_a_search_goes_on_from_where_it_stopped(upset, monkeypatch):
    monkeypatch.setattr("ventledger_records._log._MOST_SEARCHED", 3)
    upset.findings()
    expected = [r["position"] for r in upset.log() if "TI-101" in str(r["data"])][::-1]
    found, cursor = [], 0
    while cursor is not None:
        query = {"search": "ti-101", "newest_first": True, "limit": 2, "cursor": cursor}
        page = upset.call("GET", "log", params=query)
        found, cursor = found + [r["position"] for r in page["items"]], page["next"]
    assert found == expected
    assert len(found) > 4


def test_an_admin_adds_changes_and_disables_people(bayou):
    admin, auditor = signed_in(bayou, "admin"), Browser(bayou)
    fields = {"name": "Auditor's desk", "role": "auditor", "password": PASSWORD}
    refused = admin.post("/admin/people", **fields)
    assert "Tick at least one" in text_of(refused)
    assert 'value="auditor" checked' in refused.text
    assert admin.post("/admin/people", plants=["*", "bayou"], **fields).status_code == 422
    admin.post("/admin/people", plants="bayou", **fields)
    auditor.sign_in("Auditor's desk")
    assert auditor.get("calendar/filing", duty="iii-semiannual/2026-H1").status_code == 403
    admin.post("/admin/people/Auditor%27s%20desk", role="engineer", plants="bayou")
    assert auditor.get("calendar/filing", duty="iii-semiannual/2026-H1").status_code == 200
    admin.post("/admin/people/Auditor%27s%20desk", role="engineer", plants="bayou", disabled="yes")
    assert not auditor.is_signed_in
    own = admin.post("/admin/people/admin", role="auditor", plants="*")
    assert "cannot change your own access" in text_of(own)


def test_a_token_is_shown_once_and_can_be_revoked(bayou):
    admin = signed_in(bayou, "admin")
    made = admin.post("/admin/tokens", name="DCS", role="auditor", plants="bayou")
    [token] = re.findall(r"vl_[\w-]+", made.text)
    assert token not in admin.get("/admin/tokens").text
    assert bayou.request("GET", "log", token=token).status_code == 200
    admin.post(re.search(r'action="([^"]*/revocation)"', made.text)[1])
    assert bayou.request("GET", "log", token=token).status_code == 401


def test_a_hold_is_placed_and_released(bayou):
    admin = signed_in(bayou, "admin")
    refused = admin.post("/admin/holds", plant="bayou", period="spring", reason="An inquiry")
    assert (refused.status_code, ">An inquiry</textarea>" in refused.text) == (422, True)
    admin.post("/admin/holds", plant="bayou", period="2026-Q2", reason="An inquiry")
    [hold] = bayou.call("GET", "retention")["holds"]
    assert (hold["period"], hold["placed_by"]) == ("2026-Q2", "person:admin")
    done = admin.post(f"/admin/holds/{hold['id']}/release", **{f"reason-{hold['id']}": "Settled"})
    assert "Released By person:admin: Settled" in text_of(done)
    assert bayou.call("GET", "retention")["holds"] == []


def test_the_reference_has_every_route_and_model(product):
    browser = signed_in(product, "auditor")
    document, text = browser.get("/api/openapi.json").json(), text_of(browser.get("/api"))
    assert all(f" {path} " in text for path in document["paths"])
    for name in list(document["components"]["schemas"])[::8]:
        assert browser.get(f"/api/models/{name}").status_code == 200, name


def test_an_odd_address_gets_a_page_and_the_api_keeps_its_problem_documents(bayou):
    add_person(bayou, "nights", "auditor")
    browser = Browser(bayou)
    browser.sign_in("nights")
    for path in ("/nothing", "/plants/%2E%2E", "/plants/a%3Fb/log", "log/x", "log/99", "/static/x"):
        page = browser.get(path)
        assert page.status_code in (404, 422) and "Go to the overview" in page.text, path
    answer = bayou.request("GET", "/v1/nothing")
    assert (answer.status_code, answer.headers["content-type"]) == (404, "application/problem+json")
