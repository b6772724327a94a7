extends: fig4
methods:
  - sdr
  - {method: capped-sdr, label: Capped SDR, cap: 0.4}
