extends: fig4
methods:
  - sdr
  - zf
  - {label: Null beam, precoders: zero_forcing.mat, promises: [total_power, user_sinr, nulls]}
