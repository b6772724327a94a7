# A user in line of sight walks toward the target. Once the array cannot tell the two apart, no
# design serves the one and jams the other. Nothing is random, so one trial is enough.
title: A line-of-sight user approaches the target
trials: 1
scenario:
  channel: line-of-sight
  user_angles_deg: [20, -40]
  targets_deg: [0]
  eve_sinr_db: -10
methods: [sdr, zf, benchmark1]
sweep:
  user_angles_deg[0]: [12, 10, 8, 6, 5, 4, 3, 2, 1.5, 1, 0.5, 0]
figure:
  y: [loss, secrecy_rate]
  x_label: First user's angle from the target (°)
