# For DuckDB's community extensions. It has not been submitted: fill in the three values in capitals first.
extension:
  name: scorecast
  description: Scores probabilistic forecasts in SQL, with the CRPS, WIS, Cramér distance and copula calibration
  version: 0.1.0
  language: Rust
  build: cargo
  license: MIT
  requires_toolchains: rust;python3
  # The Makefile builds for the machine that it runs on, and cannot cross-compile.
  excluded_platforms: wasm_mvp;wasm_eh;wasm_threads;windows_amd64_mingw;windows_amd64_rtools;linux_amd64_musl;osx_amd64
  maintainers:
    - MAINTAINER

repo:
  github: OWNER/scorecast
  ref: COMMIT

docs:
  hello_world: |
    SELECT crps_normal(0.5, 0, 1), list_wis(10, [1, 4, 6, 9, 15], [0.05, 0.25, 0.5, 0.75, 0.95]);
  extended_description: |
    Scores for quantile, parametric, ensemble and categorical forecasts, and table macros that take a hubverse hub
    from its files to a leaderboard or a report. `FROM scorecast.functions()` lists them all.
