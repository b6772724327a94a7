extends: fig4
methods:
  - sdr
  - zf
  - {label: Null beam, precoders: null_beam.mat, promises: [total_power, user_sinr, nulls]}
