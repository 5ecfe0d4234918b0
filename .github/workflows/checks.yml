name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v6
      - uses: actions/cache@v5
        with:
          path: ~/.cache/municipop/sources
          key: sources-${{ hashFiles('data/sources.csv') }}
      - run: make setup && .venv/bin/municipop fetch
      - run: .ci/run
