extends: fig4
methods:
  - sdr
  - zf
  - {label: Least power, precoders: least_power.npz, promises: [total_power, user_sinr]}
