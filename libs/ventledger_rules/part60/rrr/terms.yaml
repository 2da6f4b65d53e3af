rule: nsps-rrr
name: RRR
title: VOC emissions from SOCMI reactor processes
version: 40 CFR 60 subpart RRR as amended through 2024-09-12, implementation 1
duty_prefix: rrr-

cite:
  applicability: "60.700"
  products: 60.700(a)
  alternative: 60.700(d)
  definitions: "60.701"
  standards: "60.702"
  monitoring: "60.703"
  recovery_monitoring: 60.703(d)
  other_devices: 60.703(e)
  test_conditions: 60.704(a)
  combustion_test: 60.704(b)
  test_waiver: 60.704(b)(5)
  stream: 60.704(d)
  tre: 60.704(e)
  recalculation: 60.704(f)
  reports: "60.705"
  election: 60.705(a)
  test_records: 60.705(b)
  combustion_records: 60.705(c)
  flow_records: 60.705(d)(1)
  pilot_records: 60.705(e)
  recovery_records: 60.705(f)
  approved_saturation: 60.705(f)(1)(ii)
  change_records: 60.705(g)
  semiannual: 60.705(l)
  other_records: 60.705(q)
  reconstruction: "60.706"

# Applicability
listed_chemicals:
- {value: listed_chemicals.csv, cite: "60.707"}
commenced_after:
- {value: 1990-06-29, cite: 60.700(b)}
commenced_by:
- {value: 2023-04-25, cite: 60.700(b)}
successor: RRRa
not_affected:
  batch: [{value: It is designed and operated as a batch operation., cite: 60.700(c)(1)}]
  beverage-alcohol: [{value: Its process unit produces beverage alcohols., cite: 60.700(c)(6)}]
  no-voc: [{value: "Its process unit uses, contains and produces no VOC.", cite: 60.700(c)(6)}]
  subpart-ddd: [{value: It is subject to subpart DDD., cite: 60.700(c)(7)}]
no_monitoring_above_tre:
- {value: 8.0, cite: 60.700(c)(2)}
initial_tre_test: 60.705(t)
exemptions:
  low-capacity:
    cite: 60.700(c)(3)
    text: A process unit whose design capacity is less than 1 Gg a year
    below: {annual_capacity: 1000, tons: 1100} # Mg, and short tons
    initial_report: 60.705(n)
    change_report: 60.705(l)(5)
  low-flow:
    cite: 60.700(c)(4)
    text: A vent stream of less than 0.011 scm/min
    below: {flow: 0.011} # scm/min
    method: 60.704(g)
    initial_report: 60.705(o)
    change_report: 60.705(l)(4)
    loss_bars_tre_exemption: true
  to-distillation:
    cite: 60.700(c)(5)
    text: A vent stream that goes only to a distillation unit under subpart NNN or NNNa
    initial_report: 60.705(r)
  low-concentration:
    cite: 60.700(c)(8)
    text: A vent stream of less than 300 ppmv of TOC by Method 18, or 150 by Method 25A
    below: {method-18: 300, astm-d6420: 300, method-25a: 150} # ppmv at 3 percent oxygen
    method: 60.704(h)
    initial_report: 60.705(p)
    change_report: 60.705(l)(8)
    loss_bars_tre_exemption: true

# Standards
options: {reduce-toc: 60.702(a), flare: 60.702(b), tre: 60.702(c), part-65: 60.700(d)}
control_at_or_below_tre:
- {value: 1.0, cite: 60.702(c)}

# Monitoring
monitors:
  thermal-incinerator: {firebox-temperature: 60.703(a)(1)(i), bypass-flow: 60.703(a)(2)}
  catalytic-incinerator:
    bed-inlet-temperature: 60.703(a)(1)(ii)
    bed-outlet-temperature: 60.703(a)(1)(ii)
    bypass-flow: 60.703(a)(2)
  flare: {pilot-flame: 60.703(b)(1), bypass-flow: 60.703(b)(2)}
  boiler: &boiler {bypass-flow: 60.703(c)(1), firebox-temperature: 60.703(c)(2)}
  process-heater: *boiler
  absorber: {liquid-temperature: 60.703(d)(1)(i), specific-gravity: 60.703(d)(1)(i)}
  condenser: {exit-temperature: 60.703(d)(2)(i)}
  carbon-adsorber: {steam-flow: 60.703(d)(3)(i), bed-temperature: 60.703(d)(3)(i)}
large_boiler_records:
- {value: false, cite: 60.703(c)}
primary_fuel_waiver:
- {value: true, cite: 60.703(c)(2)}
seal_inspections: 60.705(d)(2)

# Tests and the TRE index
combustion_edition: as amended 2024-05-16
dry_basis:
- {value: true, cite: 60.704(d)(4)}
tre_edition: as amended 2024-05-16
tre_basis: >-
  The TRE equations, and the factor (1 − Bws) in the heating value, could not be checked against
  this subpart's own print; they follow its lists of variables.
has_us_columns: false
misprints:
- when: last-d-or-e
  what: f in the last row of categories D and E
  cite: 60.704(e)(1), table 1
  printed: "0.01755"
  used: 0.01775, as in the third row of every other category
tre_too_low_test_of: [reduce-toc, flare]
retests_every_monitored_tre:
- {value: true, cite: 60.704(f)(2)}
days:
  tre-notice: [{value: 7, cite: 60.704(f)(1)}]
  retest: [{value: 180, cite: 60.704(f)}]
  election-notice: [{value: 90, cite: 60.705(a)}]
  election-test: [{value: 180, cite: 60.705(a)}]

# Records and reports
margins:
  thermal-incinerator:
    firebox-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.705(c)(1)}]
  catalytic-incinerator:
    bed-inlet-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.705(c)(2)}]
    bed-temperature-rise: [{value: {side: below, percent: 20}, cite: 60.705(c)(2)}]
  boiler: &firebox
    firebox-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.705(c)(3)}]
  process-heater: *firebox
  absorber:
    liquid-temperature: [{value: {side: above, amount: 11, fahrenheit: 20}, cite: 60.705(f)(1)(i)}]
    specific-gravity: [{value: {side: either, amount: 0.1}, cite: 60.705(f)(1)(ii)}]
  condenser:
    exit-temperature: [{value: {side: above, amount: 6, fahrenheit: 11}, cite: 60.705(f)(2)}]
  carbon-adsorber:
    regeneration-steam: [{value: {side: below, percent: 10}, cite: 60.705(f)(3)(i)}]
    bed-temperature: [{value: {side: above, amount: 5, percent: 10}, cite: 60.705(f)(3)(ii)}]
  organic-monitor:
    organic-concentration: [{value: {side: above, percent: 20}, cite: 60.705(f)(4)}]
interruptions:
  diversion: 60.705(d)(1)
  pilot-absent: 60.705(e)
  device-not-operating: 60.705(d)(1)
  seal-broken: 60.705(d)(2)
semiannual:
  exceedances: 60.705(l)(1)
  diversions: 60.705(l)(2)
  pilot: 60.705(l)(3)
  recalculations: 60.705(l)(6)
  seals: 60.705(l)(7)
semiannual_when_exempt: [tre, low-capacity, low-flow] # 60.705(l)
tests_through_cedri:
- {value: false, cite: 60.705(b)}
- {value: true, cite: 60.705(b), since: 2024-07-15}
reports_on_template:
- {value: false, cite: 60.705(l)}
- {value: true, cite: 60.705(l), since: 2025-07-15}
