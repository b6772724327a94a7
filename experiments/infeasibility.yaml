# How often no design exists, as Eve's threshold tightens. With the paper's four users that hardly
# ever happens, so they stand beside an array that is nearly full.
extends: fig7
title: Share of infeasible trials against Eve's SINR threshold
methods: [sdr, zf]
sweep:
  users: [4, 7, 8]
figure: {y: infeasible_share}

claims:
  - says: With eight users, more trials are infeasible at a low Γe.
    series: K=8
    falls_with: eve_sinr_db
    expect: holds
