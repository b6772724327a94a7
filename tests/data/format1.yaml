# The spec of format1.parquet.
trials: 3
scenario: {antennas: 4}
methods: [sdr, zf]
sweep: {users: [1, 2], user_sinr_db: [10, 24]}
figure: {x: user_sinr_db, y: sum_rate}
