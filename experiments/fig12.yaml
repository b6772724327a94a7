# Figure 12: secrecy when each user's channel is known only to within a distance u.
title: Secrecy rate against the channel error bound
seed: 1
trials: 500
scenario:
  users: 2
  targets_deg: {uniform: [-60, 60], count: 1}
  user_sinr_db: 10
  eve_sinr_db: 0
methods: [sdr, robust-sdr]
sweep:
  csi_error: {from: 0, to: 0.6, step: 0.1} # u; the paper's text gives no values
# The paper draws the rate at the known channel. The second panel is what each design guarantees.
figure: {x: csi_error, y: [secrecy_rate, worst_secrecy_rate]}

claims:
  - says: The secrecy that plain SDR estimates does not move with u.
    series: sdr
    flat_in: csi_error
    within: 5%
    expect: holds
  - says: The secrecy that robust SDR estimates grows with u.
    series: robust-sdr
    rises_with: csi_error
    expect: holds
  - says: Robust SDR's worst-case secrecy never drops under the bound that the thresholds set.
    y: worst_secrecy_rate
    series: robust-sdr
    at_least: {formula: log2(1 + user_sinr) - log2(1 + eve_sinr)}
    expect: holds
