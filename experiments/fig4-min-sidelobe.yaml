# Figure 4 with the paper's reference pattern, the minimum-sidelobe design, in place of the
# radar-only optimum. Its distance from every least-squares design dwarfs the methods' differences.
extends: fig4
title: Beampattern error from the minimum-sidelobe design
scenario:
  mse_reference: min-sidelobe
