# Builds the binaries, packs one tarball, and checks it on the real systems. Publishing it is left to a maintainer.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  macos:
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - run: npm run prepare && node test/process/known-answers.cjs
      - uses: actions/upload-artifact@v6
        with:
          name: prebuilds-${{ matrix.runner }}
          path: prebuilds
          if-no-files-found: error

  pack:
    needs: macos
    runs-on: ubuntu-24.04
    # Debian 12, whose OpenBLAS, MinGW and Wine the scripts were written for.
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v6
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: npm test
      - uses: actions/download-artifact@v7
        with:
          pattern: prebuilds-*
          merge-multiple: true
          path: prebuilds
      - run: npm run prebuilds
      # A shared runner is too uneven to time on.
      - run: npm run check:platforms -- --untimed
      - uses: actions/upload-artifact@v6
        with:
          name: package
          path: '*.tgz'
          if-no-files-found: error

  check:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        runner: [windows-2022, macos-15, macos-15-intel, ubuntu-22.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - uses: actions/download-artifact@v7
        with:
          name: package
      - run: node scripts/check-tarball.mjs ./*.tgz
        shell: bash

  check-alpine:
    needs: pack
    runs-on: ubuntu-24.04
    container: node:20-alpine
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: package
      - run: node scripts/check-tarball.mjs ./*.tgz
