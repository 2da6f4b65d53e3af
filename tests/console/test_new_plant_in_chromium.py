import re
from pathlib import Path

from browsing import PASSWORD, add_person
from harness import pdf_text
from ventledger_contracts._labels import label_of
from ventledger_contracts.nsps_iii import AirOxidationUnit

MARKUP = "<img src=x onerror=alert(1)> & Sons"
# The test's 1,600 °F sets a limit of 1,550 °F, which 03:00 to 06:00 misses.
HISTORIAN = "Time,TI-101\n" + "".join(
    f"2026-06-30 {hour:02}:{minute:02},{1400 if 3 <= hour < 6 else 1600}\n"
    for hour in range(24)
    for minute in range(0, 60, 15)
)


def label(key):
    return label_of(key, AirOxidationUnit.model_fields[key])


def test_a_new_plant_goes_from_nothing_to_a_signed_pdf(product, chromium):
    from playwright.sync_api import expect

    product.set_clock("2026-07-01T00:00:00-05:00")
    add_person(product, "Engineer", "engineer")
    add_person(product, "official", "certifier")
    with chromium() as page:

        def follow(link):
            page.get_by_role("link", name=link, exact=True).first.click()

        def send(button, fields=None):
            for name, value in (fields or {}).items():
                control = page.get_by_label(name, exact=True)
                if isinstance(value, list):
                    control.select_option(value)
                else:
                    control.fill(value)
            page.get_by_role("button", name=button, exact=True).click()

        page.goto("/")
        send("Sign in", {"Name": "Engineer", "Password": PASSWORD})
        follow("Set one up")
        plant = {"Name": MARKUP, "Id": "bayou", "Records start on": "2026-06-30"}
        page.get_by_text("Responsible official", exact=True).click()
        send("Record", plant | {"Time zone": "Chicago", "Full name": "Plant Official"})
        expect(page.get_by_label("Time zone")).to_have_accessible_description(re.compile("not a"))
        send("Record", {"Time zone": "America/Chicago"})
        follow("Add a control device")
        send("Record", {"Id": "TO-1", "Kind": ["thermal-incinerator"]})
        follow("Add its monitors")
        send("Record", {"Tag": "TI-101", "Measures": ["firebox-temperature"], "Unit": "degF"})
        follow("Air oxidation unit (Subpart III)")
        dates = {label("commenced"): "2019-01-07", label("startup"): "2020-03-02"}
        how = {label("option"): ["reduce-toc"], label("device"): ["TO-1"]}
        send("Record", {"Id": "R-100"} | dates | how)
        follow("Record its last performance test")
        test = {"Start": "2020-04-10 09:00", "End": "2020-04-10 12:00", "Passed": ["true"]}
        page.get_by_text("Runs of a combustion test", exact=True).click()
        send("Add a row to Runs", test | {"TI-101": "1600"})
        expect(page.get_by_text("Combustion run 2", exact=True)).to_be_focused()
        # Enter records, though buttons that add rows come first.
        page.get_by_label("TI-101").press("Enter")
        expect(page.get_by_text("Recorded PT-1.")).to_be_visible()

        file = {"name": f"{MARKUP}.csv", "mimeType": "text/csv", "buffer": HISTORIAN.encode()}
        page.get_by_label("Files").set_input_files(file)
        send("Preview")
        expect(page.get_by_role("heading", name=f"{MARKUP}.csv")).to_be_visible()
        send("Confirm and record")
        expect(page.get_by_text("Recorded 96 readings from 1 file")).to_be_visible()

        follow("Findings")
        page.get_by_role("checkbox", name="Exceedance of R-100").check()
        send("Explain those ticked")
        send("Record explanation", {"Cause": f"Burner trip {MARKUP}"})
        expect(page.get_by_text(f"Burner trip {MARKUP}")).to_be_visible()

        page.locator(".person summary").click()
        send("Sign out")
        send("Sign in", {"Name": "official", "Password": PASSWORD})
        follow("Calendar")
        row = page.get_by_role("row", name="semiannual report for 2026-H1")
        row.get_by_role("link", name="Draft the report").click()
        send("Write a draft")
        follow("Review and certify")
        send("Continue", {"Full name": "Plant Official", "Title": "Plant manager"})
        page.get_by_label("I have read the open items").check()
        send("Certify and sign", {"Your password": PASSWORD})
        with page.expect_download() as download:
            follow("Signed PDF")
        pdf = Path(download.value.path()).read_bytes()
    assert b"/ByteRange" in pdf
    text = pdf_text(pdf)
    for said in (f"Burner trip {MARKUP}", "Plant Official", "R-100", "TI-101", "1,400", "1,550"):
        assert said in text
