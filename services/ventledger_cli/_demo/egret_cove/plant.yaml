# A simulated plant. No such facility exists.
plant:
  id: egret-cove
  name: Egret Cove Intermediates
  timezone: America/Chicago
  records_from: 2026-01-01
  owner: Example Chemical Company
  address: 6 Example Road, Egret Cove, Texas
  county: Example County
  permit: Title V O-0006
  agency: State air agency and EPA Region 6
  simulated: true
  hon:
    compliance_date: 2019-08-05
    compliance_status_due: 2020-01-02
    process_units:
    - {id: EB, description: Ethylbenzene}

devices:
- id: TO-1
  kind: thermal-incinerator
  description: Regenerative thermal oxidizer on the site's vent header
  fuel: Natural gas
  monitors:
  - {tag: TI-11, parameter: firebox-temperature, unit: degC, range: {min: 850}, range_rationale: Test PT-V.}
- id: FL-2
  kind: flare
  monitors: [{tag: BS-21, parameter: pilot-flame}]
- id: CD-3
  kind: condenser
  monitors: [{tag: TI-31, parameter: exit-temperature, unit: degC}]

sources:
- id: OX-10
  description: Formaldehyde air oxidation reactor
  rule: nsps-iii
  chemicals: [formaldehyde]
  commenced: 2017-03-06
  startup: 2019-08-05
  option: reduce-toc
  device: TO-1
  monitors: [{tag: FI-10, parameter: vent-flow, unit: scfm}]
- id: C-20
  description: Methanol recovery column
  rule: nsps-nnn
  chemicals: [formaldehyde]
  commenced: 2017-03-06
  startup: 2019-08-05
  option: reduce-toc
  device: TO-1
  monitors: [{tag: FI-20, parameter: vent-flow, unit: scfm}]
- id: RX-30
  description: Ethyl acetate esterification reactor
  rule: nsps-rrr
  chemicals: [ethyl acetate]
  commenced: 2017-03-06
  startup: 2019-08-05
  option: reduce-toc
  device: TO-1
  bypass: car-seal
- id: V-40
  description: Alkylation reactor vent
  rule: hon
  kind: process-vent
  process_unit: EB
  unit_operation: Reactor
  device: TO-1
  monitors: [{tag: ZS-12, parameter: bypass-flow}]
- id: C-50
  description: Ethyl acetate finishing column
  rule: nsps-nnn
  chemicals: [ethyl acetate]
  commenced: 2017-03-06
  startup: 2019-08-05
  option: tre
  device: CD-3
  monitors: [{tag: FI-50, parameter: vent-flow, unit: scfm}]
- id: C-60
  description: Solvent drying column
  rule: nsps-nnn
  chemicals: [ethyl acetate]
  commenced: 2022-10-03
  startup: 2026-01-12
  option: low-flow
- id: RX-70
  description: Acetone hydrogenation reactor
  rule: nsps-rrr
  chemicals: [isopropanol]
  commenced: 2015-02-02
  startup: 2016-05-09
  option: tre
  bypass: no-bypass
- id: RX-80
  description: Ethanol dehydrogenation reactor
  rule: nsps-rrr
  chemicals: [acetaldehyde]
  commenced: 2022-10-03
  startup: 2026-01-12
  option: low-concentration

group_determinations:
- id: GD-40
  source: V-40
  date: 2019-07-10
  methodology: Methods 2 and 18
  vent: {source: existing, flow: 40 dscm/min, moisture_percent: 3, compounds: [{name: benzene, ppmv: 9400}]}

tests:
- {id: PT-OX, source: OX-10, start: 2019-10-15 09:00, end: 2019-10-15 13:00, passed: true, averages: {TI-11: 868}}
- {id: PT-C, source: C-20, start: 2019-10-15 09:00, end: 2019-10-15 13:00, passed: true, averages: {TI-11: 868}}
- {id: PT-RX, source: RX-30, start: 2019-10-15 09:00, end: 2019-10-15 13:00, passed: true, averages: {TI-11: 868}}
- {id: PT-V, source: V-40, start: 2019-10-15 09:00, end: 2019-10-15 13:00, passed: true, methods: Methods 2 and 18}
- id: PT-50
  source: C-50
  start: 2019-10-17 09:00
  end: 2019-10-17 13:00
  averages: {TI-31: 6.2}
  stream:
    flow: 4 scm/min
    compounds: [{name: ethyl acetate, ppmv: 2400}, {name: ethanol, ppmv: 900}]

tre_determinations:
- id: TRE-70
  source: RX-70
  date: 2016-07-12
  basis: test-data
  stream:
    flow: 3 dscm/min
    moisture_percent: 4
    compounds: [{name: acetone, ppmv: 900}]
