# Flags pass through to every recipe's command: `just fig4 --trials 20`.

set positional-arguments

dfrc := "cargo run --release --locked --bin dfrc --"
experiments := `ls experiments | sed -n 's/\.yaml$//p' | sort -V | tr '\n' ' '`

[private]
default:
    @{{ quote(just_executable()) }} --list --unsorted

# Beampatterns of one trial
fig3 *flags:
    {{ dfrc }} run fig3 "$@"

# Beampattern error against the users' threshold
fig4 *flags:
    {{ dfrc }} run fig4 "$@"

# Sum rate against the users' threshold
fig5 *flags:
    {{ dfrc }} run fig5 "$@"

# Secrecy rate against the users' threshold
fig6 *flags:
    {{ dfrc }} run fig6 "$@"

# Beampattern error against Eve's threshold
fig7 *flags:
    {{ dfrc }} run fig7 "$@"

# Sum rate against Eve's threshold
fig8 *flags:
    {{ dfrc }} run fig8 "$@"

# Secrecy rate against Eve's threshold
fig9 *flags:
    {{ dfrc }} run fig9 "$@"

# Patterns with uncertain target directions
fig10 *flags:
    {{ dfrc }} run fig10 "$@"

# Beampattern error with uncertain target directions
fig11 *flags:
    {{ dfrc }} run fig11 "$@"

# Secrecy rate against the channel error
fig12 *flags:
    {{ dfrc }} run fig12 "$@"

# Every bundled experiment, in one run that solves shared problems once
figures *flags:
    {{ dfrc }} run {{ experiments }} "$@"

# report.html, from the results of `just figures`
report *flags:
    {{ dfrc }} report {{ experiments }} "$@"

# The tests
test *flags:
    cargo test --release --locked "$@"

# A spec on both back ends, and where they differ (needs OpenBLAS)
crosscheck *arguments:
    cargo run --release --locked --features clarabel --bin dfrc -- crosscheck "$@"

# The native solver against Clarabel, CSDP and SDPA
bench *flags:
    cargo bench --locked --features clarabel --bench solvers -- "$@"

# Seeded random problems across the whole range of inputs
soak *flags:
    cargo bench --locked --features clarabel --bench soak -- "$@"
