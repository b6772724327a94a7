# Figure 8: the users' sum rate, on figure 7's trials.
extends: fig7
title: Sum rate against Eve's SINR threshold
figure: {y: sum_rate}

claims:
  - says: Γe has no effect on the benchmarks' sum rate.
    series: [benchmark1, benchmark2]
    flat_in: eve_sinr_db
    within: 0
    expect: holds
  - says: SDR's sum rate does not move with Γe.
    series: sdr
    flat_in: eve_sinr_db
    within: 5%
    expect: holds
  - says: ZF's sum rate grows with Γe.
    series: zf
    rises_with: eve_sinr_db
    expect: holds
