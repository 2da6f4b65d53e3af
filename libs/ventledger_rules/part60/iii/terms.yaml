rule: nsps-iii
name: III
title: VOC emissions from SOCMI air oxidation unit processes
version: 40 CFR 60 subpart III as amended through 2024-09-12, implementation 2
duty_prefix: ""

cite:
  applicability: "60.610"
  products: 60.610(a)
  alternative: 60.610(d)
  definitions: "60.611"
  standards: "60.612"
  monitoring: "60.613"
  recovery_monitoring: 60.613(e)
  other_devices: 60.613(f)
  test_conditions: 60.614(a)
  combustion_test: 60.614(b)
  test_waiver: 60.614(c)
  stream: 60.614(e)
  tre: 60.614(f)
  recalculation: 60.614(g)
  reports: "60.615"
  election: 60.615(a)
  test_records: 60.615(b)
  combustion_records: 60.615(c)
  flow_records: 60.615(d)
  pilot_records: 60.615(f)
  recovery_records: 60.615(g)
  approved_saturation: 60.615(g)(1)(ii)
  change_records: 60.615(h)
  semiannual: 60.615(j)
  other_records: 60.615(l)
  reconstruction: "60.616"

# Applicability
listed_chemicals:
- {value: listed_chemicals.csv, cite: "60.617"}
commenced_after:
- {value: 1983-10-21, cite: 60.610(b)}
commenced_by:
- {value: 2023-04-25, cite: 60.610(b)}
successor: IIIa
no_monitoring_above_tre:
- {value: 4.0, cite: 60.610(c)}

# Standards
options: {reduce-toc: 60.612(a), flare: 60.612(b), tre: 60.612(c), part-65: 60.610(d)}
control_at_or_below_tre:
- {value: 1.0, cite: 60.612(c)}

# Monitoring
monitors:
  thermal-incinerator: {firebox-temperature: 60.613(a)(1)(i), vent-flow: 60.613(a)(2)}
  catalytic-incinerator:
    bed-inlet-temperature: 60.613(a)(1)(ii)
    bed-outlet-temperature: 60.613(a)(1)(ii)
    vent-flow: 60.613(a)(2)
  flare: {pilot-flame: 60.613(b)(1), vent-flow: 60.613(b)(2)}
  boiler: &boiler {vent-flow: 60.613(c)(1), firebox-temperature: 60.613(c)(2)}
  process-heater: *boiler
  absorber: {liquid-temperature: 60.613(e)(1)(i), specific-gravity: 60.613(e)(1)(i)}
  condenser: {exit-temperature: 60.613(e)(2)(i)}
  carbon-adsorber: {steam-flow: 60.613(e)(3)(i), bed-temperature: 60.613(e)(3)(i)}
large_boiler_records:
- {value: true, cite: 60.613(d)}
primary_fuel_waiver:
- {value: false, cite: 60.613(c)(2)}

# Tests and the TRE index
combustion_edition: 2015 edition
dry_basis:
- {value: false, cite: 60.614(e)(4)}
tre_edition: 2015 edition, metric columns
tre_basis: >-
  The TRE index is computed from the metric columns of tables 1 and 2, since the printed US columns
  of table 1 do not agree with them; the working names each misprint that matters.
has_us_columns: true
misprints:
- when: us-heating-value
  what: K1 in US units
  cite: 60.614(e)(4)
  printed: 1.03 × 10⁻¹¹
  used: the metric K1, which is 1.03 × 10⁻⁸ in US units
- when: toc-rate
  what: the unit of Qs
  cite: 60.614(e)(5)
  printed: scm/hr
  used: scm/min, as K2 holds the 60 min/hr
- when: least-a1
  what: the first row of category A1
  cite: 60.614(f)(1), table 1
  printed: 14.2 < Qs
  used: 14.2 ≤ Qs
- when: a2
  what: the heading of category A2
  cite: 60.614(f)(1), table 1
  printed: HT < 3.5 MJ/scm
  used: HT > 3.5 MJ/scm
- when: e
  what: the heading of category E
  cite: 60.614(f)(1), table 1
  printed: no heading
  used: nonhalogenated, HT > 3.6 MJ/scm, rows by Ys, as in 60.704
tre_too_low_test_of: [reduce-toc]
retests_every_monitored_tre:
- {value: false, cite: 60.614(g)(2)}
days:
  tre-notice: [{value: 7, cite: 60.614(g)(1)}]
  retest: [{value: 180, cite: 60.614(g)}]
  election-notice: [{value: 90, cite: 60.615(a)}]
  election-test: [{value: 180, cite: 60.615(a)}]

# Records and reports
margins:
  thermal-incinerator:
    firebox-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.615(c)(1)}]
  catalytic-incinerator:
    bed-inlet-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.615(c)(2)}]
    bed-temperature-rise: [{value: {side: below, percent: 20}, cite: 60.615(c)(2)}]
  boiler: &firebox
    firebox-temperature: [{value: {side: below, amount: 28, fahrenheit: 50}, cite: 60.615(c)(3)}]
  process-heater: *firebox
  absorber:
    liquid-temperature: [{value: {side: above, amount: 11, fahrenheit: 20}, cite: 60.615(g)(1)(i)}]
    specific-gravity: [{value: {side: either, amount: 0.1}, cite: 60.615(g)(1)(ii)}]
  condenser:
    exit-temperature: [{value: {side: above, amount: 6, fahrenheit: 11}, cite: 60.615(g)(2)}]
  carbon-adsorber:
    regeneration-steam: [{value: {side: below, percent: 10}, cite: 60.615(g)(3)(i)}]
    bed-temperature: [{value: {side: above, percent: 10}, cite: 60.615(g)(3)(ii)}]
  organic-monitor:
    organic-concentration: [{value: {side: above, percent: 20}, cite: 60.615(g)(4)}]
interruptions:
  no-flow: 60.615(d)
  diversion: 60.615(d)
  pilot-absent: 60.615(f)
  device-not-operating: 60.615(d)
boiler_outages: 60.615(e)
semiannual:
  exceedances: 60.615(j)(1)
  diversions: 60.615(j)(2)
  boiler-outages: 60.615(j)(3)
  pilot: 60.615(j)(4)
  recalculations: 60.615(j)(5)
tests_through_cedri:
- {value: false, cite: 60.615(b)}
- {value: true, cite: 60.615(b), since: 2024-07-15}
reports_on_template:
- {value: false, cite: 60.615(j)}
- {value: true, cite: 60.615(j), since: 2025-07-15}
