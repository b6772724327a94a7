# Figure 9: the secrecy rate, on figure 7's trials.
extends: fig7
title: Secrecy rate against Eve's SINR threshold
figure: {y: secrecy_rate}

claims:
  - says: Γe has no effect on the benchmarks' secrecy rate.
    series: [benchmark1, benchmark2]
    flat_in: eve_sinr_db
    within: 0
    expect: holds
  - says: SDR, and ZF with four users, sit at the bound that the thresholds set.
    series: [sdr, "zf, K=4"]
    close_to: {formula: log2(1 + user_sinr) - log2(1 + eve_sinr)}
    within: 5%
    expect: fails
  - says: ZF with two users is above that bound.
    series: zf, K=2
    above: {formula: log2(1 + user_sinr) - log2(1 + eve_sinr)}
    expect: holds
  - says: Lowering Γe buys little secrecy.
    series: [sdr, zf]
    flat_in: eve_sinr_db
    within: 10%
    expect: fails
