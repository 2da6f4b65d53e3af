rule: nsps-nnn
name: NNN
title: VOC emissions from SOCMI distillation operations
version: 40 CFR 60 subpart NNN as amended through 2024-09-12, implementation 1
duty_prefix: nnn-

cite:
  applicability: "60.660"
  products: 60.660(a)
  alternative: 60.660(d)
  definitions: "60.661"
  standards: "60.662"
  monitoring: "60.663"
  recovery_monitoring: 60.663(e)
  other_devices: 60.663(f)
  test_conditions: 60.664(a)
  combustion_test: 60.664(b)
  test_waiver: 60.664(c)
  stream: 60.664(e)
  tre: 60.664(f)
  recalculation: 60.664(g)
  reports: "60.665"
  election: 60.665(a)
  test_records: 60.665(b)
  combustion_records: 60.665(c)
  flow_records: 60.665(d)
  pilot_records: 60.665(f)
  recovery_records: 60.665(g)
  approved_saturation: 60.665(g)(1)(ii)
  change_records: 60.665(h)
  semiannual: 60.665(l)
  other_records: 60.665(p)
  reconstruction: "60.666"

# Applicability
listed_chemicals:
- {value: listed_chemicals.csv, cite: "60.667"}
commenced_after:
- {value: 1983-12-30, cite: 60.660(b)}
commenced_by:
- {value: 2023-04-25, cite: 60.660(b)}
successor: NNNa
not_affected:
  coal-tar: [{value: Its process unit produces coal tar., cite: 60.660(c)(1)}]
  beverage-alcohol: [{value: Its process unit produces beverage alcohols., cite: 60.660(c)(1)}]
  no-voc: [{value: "Its process unit uses, contains and produces no VOC.", cite: 60.660(c)(1)}]
  subpart-ddd: [{value: It is subject to subpart DDD., cite: 60.660(c)(2)}]
  batch: [{value: It is designed and operated as a batch operation., cite: 60.660(c)(3)}]
no_monitoring_above_tre:
- {value: 8.0, cite: 60.660(c)(4)}
exemptions:
  low-capacity:
    cite: 60.660(c)(5)
    text: A process unit whose design capacity is less than 1 Gg a year
    below: {annual_capacity: 1000} # Mg
    initial_report: 60.665(n)
    change_report: 60.665(l)(6)
  low-flow:
    cite: 60.660(c)(6)
    text: A vent stream of less than 0.008 scm/min
    below: {flow: 0.008} # scm/min
    method: 60.664(h)
    initial_report: 60.665(o)
    change_report: 60.665(l)(5)
    loss_bars_tre_exemption: true

# Standards
options: {reduce-toc: 60.662(a), flare: 60.662(b), tre: 60.662(c), part-65: 60.660(d)}
control_at_or_below_tre:
- {value: 1.0, cite: 60.662(c)}

# Monitoring
monitors:
  thermal-incinerator: {firebox-temperature: 60.663(a)(1)(i), vent-flow: 60.663(a)(2)}
  catalytic-incinerator:
    bed-inlet-temperature: 60.663(a)(1)(ii)
    bed-outlet-temperature: 60.663(a)(1)(ii)
    vent-flow: 60.663(a)(2)
  flare: {pilot-flame: 60.663(b)(1), vent-flow: 60.663(b)(2)}
  boiler: &boiler {vent-flow: 60.663(c)(1), firebox-temperature: 60.663(c)(2)}
  process-heater: *boiler
  absorber: {liquid-temperature: 60.663(e)(1)(i), specific-gravity: 60.663(e)(1)(i)}
  condenser: {exit-temperature: 60.663(e)(2)(i)}
  carbon-adsorber: {steam-flow: 60.663(e)(3)(i), bed-temperature: 60.663(e)(3)(i)}
large_boiler_records:
- {value: true, cite: 60.663(d)}
primary_fuel_waiver:
- {value: false, cite: 60.663(c)(2)}

# Tests and the TRE index
combustion_edition: as amended 2024-05-16
dry_basis:
- {value: false, cite: 60.664(e)(4)}
tre_edition: as amended 2024-05-16, metric units
tre_basis: >-
  The TRE index is computed in metric units. Table 1 and the two equations could not be checked
  against this subpart's own print; they are taken to be those of the other SOCMI vent subparts.
has_us_columns: false
misprints:
- when: us-heating-value
  what: K1 in US units
  cite: 60.664(e)(4)
  printed: 1.03 × 10⁻¹¹
  used: the metric K1, which is 1.03 × 10⁻⁸ in US units
tre_too_low_test_of: [reduce-toc]
retests_every_monitored_tre:
- {value: false, cite: 60.664(g)(2)}
days:
  tre-notice: [{value: 7, cite: 60.664(g)(1)}]
  retest: [{value: 180, cite: 60.664(g)}]
  election-notice: [{value: 90, cite: 60.665(a)}]
  election-test: [{value: 180, cite: 60.665(a)}]

# Records and reports
margins:
  thermal-incinerator:
    firebox-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.665(c)(1)}]
  catalytic-incinerator:
    bed-inlet-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.665(c)(2)}]
    bed-temperature-rise: [{value: {side: below, percent: 20}, cite: 60.665(c)(2)}]
  boiler: &firebox
    firebox-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.665(c)(3)}]
  process-heater: *firebox
  absorber:
    liquid-temperature: [{value: {side: above, amount: 11, fahrenheit: 20}, cite: 60.665(g)(1)(i)}]
    specific-gravity: [{value: {side: either, amount: 0.1}, cite: 60.665(g)(1)(ii)}]
  condenser:
    exit-temperature: [{value: {side: above, amount: 6, fahrenheit: 11}, cite: 60.665(g)(2)}]
  carbon-adsorber:
    regeneration-steam: [{value: {side: below, percent: 10}, cite: 60.665(g)(3)(i)}]
    bed-temperature: [{value: {side: above, percent: 10}, cite: 60.665(g)(3)(ii)}]
  organic-monitor:
    organic-concentration: [{value: {side: above, percent: 20}, cite: 60.665(g)(4)}]
interruptions:
  no-flow: 60.665(d)
  diversion: 60.665(d)
  pilot-absent: 60.665(f)
  device-not-operating: 60.665(d)
boiler_outages: 60.665(e)
semiannual:
  exceedances: 60.665(l)(1)
  diversions: 60.665(l)(2)
  boiler-outages: 60.665(l)(3)
  pilot: 60.665(l)(4)
  recalculations: 60.665(l)(7)
semiannual_when_exempt: [tre, low-capacity, low-flow] # 60.665(l)
tests_through_cedri:
- {value: false, cite: 60.665(b)}
- {value: true, cite: 60.665(b), since: 2024-07-15}
reports_on_template:
- {value: false, cite: 60.665(l)}
- {value: true, cite: 60.665(l), since: 2025-07-15}
