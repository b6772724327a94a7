# How often no design exists, as Eve's threshold tightens. The paper's four users at 10 dB stand
# beside a nearly full array and a higher threshold, where the constraints begin to conflict.
extends: fig7
title: Share of infeasible trials against Eve's SINR threshold
methods: [sdr, zf]
sweep:
  users: [4, 9]
  user_sinr_db: [10, 16]
figure: {y: infeasible_share}

claims:
  - says: With nine users, more trials are infeasible at a low Γe.
    series: K=9
    falls_with: eve_sinr_db
