name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An old Linux, as the app needs a C library at least as new as the one it was built on.
          - { os: ubuntu-22.04, program: dist/simlattice/simlattice }
          - { os: windows-latest, program: dist/simlattice/simlattice.exe }
          - { os: macos-latest, program: dist/SimLattice.app/Contents/MacOS/simlattice }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          xargs sudo apt-get install -y binutils xdotool xvfb < packaging/linux/libraries.txt
      - if: runner.os == 'Windows'
        run: choco upgrade innosetup --yes --no-progress
      - run: python packaging/build.py
      - name: Run a built-in model and a SimPy model
        run: |
          ${{ matrix.program }} run resources/examples/shop.toml
          ${{ matrix.program }} run resources/examples/clinic.toml
      - if: runner.os == 'Linux'
        run: sudo .venv/bin/python -B packaging/smoke.py dist/simlattice_*.deb
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          if-no-files-found: error
          path: |
            dist/*.deb
            dist/*.exe
            dist/*.tar.gz
            dist/*.zip

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: downloads
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" downloads/* --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
