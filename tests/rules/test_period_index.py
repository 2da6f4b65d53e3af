from datetime import UTC, datetime, timedelta

from hypothesis import given
from hypothesis import strategies as st

from ventledger_contracts.plant import Period
from ventledger_rules import Revision, Setup
from ventledger_series import FOREVER, HOUR, micros

START = datetime(2026, 4, 1, tzinfo=UTC)
NAMES = [("tag", "A"), ("tag", "B"), ("source", "A"), ("device", "A")]
HOURS = st.integers(0, 40)


def period(number, name, start, hours):
    kind = "calibration" if name[0] == "tag" else "malfunction"
    first = START + timedelta(hours=start)
    last = hours and first + timedelta(hours=hours)
    return Period(id=f"P-{number:02}", kind=kind, start=first, end=last, **dict([name]))


@given(
    st.lists(st.tuples(st.sampled_from(NAMES), HOURS, st.none() | st.integers(1, 30)), max_size=25),
    HOURS,
    HOURS,
)
def test_the_index_finds_what_a_search_of_every_period_does(given_periods, start, hours):
    periods = [period(number, *each) for number, each in enumerate(given_periods)]
    setup = Setup("plant").revised(map(Revision, periods))
    first = micros(START) + start * HOUR
    last = first + hours * HOUR
    assert setup.periods(tags=["A"], devices=["A", "A"], near=(first, last)) == [
        each
        for each in periods
        if "A" in (each.tag, each.device)
        and micros(each.start) <= last
        and (micros(each.end) if each.end else FOREVER) >= first
    ]
