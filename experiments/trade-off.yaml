# What each bit of secrecy costs the radar. Each curve is traced by the last swept key, Γc.
title: Secrecy against beampattern error as the thresholds move
seed: 1
trials: 500
scenario:
  users: 4
methods: [sdr, zf]
sweep:
  eve_sinr_db: [-10, 0]
  user_sinr_db: {from: 4, to: 20, step: 2}
figure: {x: mse, y: secrecy_rate}
