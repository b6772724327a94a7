extends: fig4
methods: [sdr, zf, null-beam]
