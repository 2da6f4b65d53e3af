"""Small plants under subparts NNN and RRR."""

from harness import PLANT
from subpart_iii.iii_plants import plant_on, source

NNN, RRR = "nsps-nnn", "nsps-rrr"


def vent_on(rule, device, averages=None, **of_source):
    return plant_on(device, averages, rule=rule, **of_source)


def bare_vent(rule, option, *, shown=(), **of_source):
    """With no device. Each of `shown` is the facts of an exemption determination."""
    determinations = [
        {"id": f"EX-{number}", "source": "R-100", "date": "2020-04-10"} | facts
        for number, facts in enumerate(shown)
    ]
    vent = source(rule=rule, option=option, device=None, **of_source)
    return {"plant": PLANT, "sources": [vent], "exemption_determinations": determinations}


def standings(product, rule, period="2026-H1"):
    [account] = product.listed("accounts", period=period, rule=rule)
    return [(each["status"], each["citation"]) for each in account["standings"]]


def due(product, *keys):
    calendar = product.calendar()
    return [(calendar[key]["due"], calendar[key]["citation"]) for key in keys]
