# Transmit power from too little to ample. The thresholds are fixed, and the noise is at −20 dB.
title: Secrecy and feasibility against transmit power
seed: 1
trials: 500
scenario:
  users: 4
methods: [sdr, zf, benchmark1, benchmark2]
sweep:
  power_db: {from: -16, to: 8, step: 2}
figure:
  x: power_db
  y: [secrecy_rate, infeasible_share]
  average: outage # an infeasible trial counts with rate zero
