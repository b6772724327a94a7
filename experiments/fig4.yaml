# Figure 4: the radar's error as the users ask for more.
title: Beampattern error against the users' SINR threshold
seed: 1
trials: 500
scenario:
  channel: rayleigh
  targets_deg: {uniform: [-60, 60], count: 1}
  eve_sinr_db: 0 # Γe
methods: [sdr, zf, benchmark1, benchmark2]
sweep:
  users: [2, 4] # K
  user_sinr_db: {from: 10, to: 18, step: 1} # Γc
figure: {x: user_sinr_db, y: mse}

claims:
  - says: Every method's MSE grows with Γc.
    rises_with: user_sinr_db
    expect: holds
  - says: With two users, ZF's MSE does not move with Γc.
    series: zf, K=2
    flat_in: user_sinr_db
    within: 10%
    expect: fails
  - says: With four users, ZF's MSE does not move while Γc is under 16 dB.
    series: zf, K=4
    where: {user_sinr_db: {to: 15}}
    flat_in: user_sinr_db
    within: 10%
    expect: fails
  - says: The difference between ZF's and SDR's MSE shrinks as Γc grows.
    series: zf
    approaches: sdr
    along: user_sinr_db
    expect: holds
  - says: The ratio of ZF's to SDR's MSE, their gap on a log axis, shrinks as Γc grows.
    series: zf
    approaches_in_ratio: sdr
    along: user_sinr_db
    expect: holds
  - says: Benchmark 1 has a lower MSE than SDR.
    series: benchmark1
    below: sdr
    expect: holds
  - says: Benchmark 2 has a lower MSE than ZF.
    series: benchmark2
    below: zf
    expect: holds
  - says: Four users cost more MSE than two.
    series: K=4
    above: K=2
    expect: holds
  - says: The number of users moves the MSE more than Γc does.
    moves_more_with: users
    along: user_sinr_db
    expect: holds
