# The tests, on every push and pull request. The release workflow calls this one too.
name: Test

on:
  push:
    branches: ["**"]
  pull_request:
  workflow_call:

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: true

jobs:
  everything:
    name: Linters and all tests, on Linux
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    env:
      # Pinned, because each release of Rust brings new lints.
      RUSTUP_TOOLCHAIN: 1.95.0
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: sudo apt-get update && sudo apt-get install -y lua-check
      - run: .ci/run

  rust:
    name: Rust ${{ matrix.rust }} on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Rust that Cargo.toml allows.
          - { os: ubuntu-24.04, rust: 1.88.0 }
          - { os: macos-15, rust: stable }
          - { os: windows-2025, rust: stable }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.rust }}
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - run: tests/run rust
