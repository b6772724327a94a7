# The radar's error over both thresholds at once.
title: Beampattern error over both SINR thresholds
seed: 1
trials: 200
scenario:
  users: 4
methods: [sdr, zf]
sweep:
  eve_sinr_db: {from: -20, to: 0, step: 4}
  user_sinr_db: {from: 4, to: 18, step: 2}
figure: {kind: heatmap, x: user_sinr_db, y: eve_sinr_db, z: mse}
