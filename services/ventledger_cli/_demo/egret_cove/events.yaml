# Simulated.
process_changes:
- {id: MOC-51, source: C-50, time: 2026-03-16 07:00, kind: production-capacity, description: Column retrayed for 40 percent more throughput}
- {id: MOC-71, source: RX-70, time: 2026-04-20 07:00, kind: catalyst, description: Nickel catalyst replaced by copper chromite}

tre_determinations:
- id: TRE-51
  source: C-50
  date: 2026-03-17
  change: MOC-51
  basis: engineering-estimate
  stream:
    flow: 6 scm/min
    compounds: [{name: ethyl acetate, ppmv: 7800}, {name: ethanol, ppmv: 2600}]
- id: TRE-71
  source: RX-70
  date: 2026-04-21
  change: MOC-71
  basis: engineering-estimate
  stream:
    flow: 5 dscm/min
    moisture_percent: 4
    compounds: [{name: acetone, ppmv: 16000}]

elections:
- {id: EL-50, source: C-50, effective: 2026-05-04, option: flare, device: FL-2, description: The vent is tied into the flare header.}
- {id: EL-70, source: RX-70, effective: 2026-06-01, option: flare, device: FL-2, description: The vent is tied into the flare header.}

tests:
- id: FT-50
  source: C-50
  start: 2026-05-12 09:00
  end: 2026-05-12 11:00
  methods: Methods 2, 18 and 22
  operating_conditions: Full rate
  flare: {assist: steam, heating_value: 15.2 MJ/scm, exit_velocity: 7 m/s, visible_emission_minutes: 0}
- id: FT-70
  source: RX-70
  start: 2026-06-09 09:00
  end: 2026-06-09 11:00
  methods: Methods 2, 18 and 22
  operating_conditions: Full rate
  flare: {assist: steam, heating_value: 16.1 MJ/scm, exit_velocity: 9 m/s, visible_emission_minutes: 0}

exemption_determinations:
- {id: EX-60, source: C-60, date: 2026-02-03, flow: 0.005 scm/min, description: Method 2A at the vacuum pump's outlet}
- {id: EX-80, source: RX-80, date: 2026-02-04, toc_ppmv: 118, oxygen_percent: 9.5, method: method-18}

periods:
- id: SB-1
  kind: seal-broken
  source: RX-30
  start: 2026-03-24 08:00
  end: 2026-03-24 10:30
  description: Seal cut to repack the valve, which stayed closed
