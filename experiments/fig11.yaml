# Figure 11: what uncertain directions cost the radar, on figure 10's three targets.
title: Beampattern error with uncertain target directions
seed: 1
trials: 500
scenario:
  users: 3
  targets_deg: [-40, 0, 40]
  eve_sinr_db: 0
methods: [robust-sdr, robust-zf]
sweep:
  angle_error_deg: [0, 2.5, 5] # Δθ; the paper's text gives no values
  user_sinr_db: {from: 10, to: 18, step: 1}
figure: {x: user_sinr_db, y: mse}

claims:
  - says: The less certain the directions, the higher the MSE.
    rises_with: angle_error_deg
    expect: holds
