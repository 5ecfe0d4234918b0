# Weekly too, since a new release of an indirect dependency can break an old direct one.
name: Lowest versions

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 6 * * 1"

permissions:
  contents: read

jobs:
  lowest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/cache@v5
        with:
          path: ~/.cache/municipop/sources
          key: sources-lowest-${{ hashFiles('data/sources.csv') }}
      - run: make setup && .venv/bin/municipop fetch
      - run: .ci/check-lowest
        env:
          PYTEST_ADDOPTS: -n auto
