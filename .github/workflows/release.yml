# A tag such as v0.1.0 drafts a release with a wheel, a .vsix and the bare program for each platform.
# Started by hand, it builds and tests the same files and releases nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  version:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml

  test:
    uses: ./.github/workflows/test.yml

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # manylinux2014 has glibc 2.17, so these also run on old distributions.
          - { platform: linux-x64, os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { platform: linux-arm64, os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { platform: darwin-x64, os: macos-15-intel, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, os: macos-15, target: aarch64-apple-darwin }
          # A static C runtime spares users the Visual C++ Redistributable.
          - platform: win32-x64
            os: windows-2025
            target: x86_64-pc-windows-msvc
            suffix: .exe
            rustflags: -C target-feature=+crt-static
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      PLATFORM: ${{ matrix.platform }}
      PROGRAM: target/${{ matrix.target }}/release/vorfeld${{ matrix.suffix }}
      RUSTFLAGS: ${{ matrix.rustflags }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2014"
          args: --release --locked --out dist
      - name: Install the wheel and run the main job
        run: |
          python -m pip install pytest
          VORFELD_WHEEL=$(echo dist/*.whl) python -m pytest tests/install -k test_wheel
      - name: Pack the same program as a .vsix and as an archive
        run: |
          npm --prefix editors/vscode ci --ignore-scripts
          npm --prefix editors/vscode run package -- --server "$PROGRAM" --target "$PLATFORM"
          mkdir files
          python .github/release/archive.py "$PROGRAM" "files/vorfeld-$PLATFORM.tar.gz"
          cp editors/vscode/vorfeld.vsix "files/vorfeld-$PLATFORM.vsix"
          cp dist/*.whl files
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.platform }}
          path: files/vorfeld-*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [version, test, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: files
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" files/* --draft --generate-notes --verify-tag
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
