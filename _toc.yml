format: jb-book
root: notebooks/overview
parts:
  - caption: The question
    numbered: 2
    chapters:
      - file: notebooks/problem
      - file: notebooks/components
  - caption: The five papers
    numbered: 2
    chapters:
      - file: notebooks/duchesne
      - file: notebooks/bayes
      - file: notebooks/cedeplar
      - file: notebooks/aibi
      - file: notebooks/projpeq
      - file: notebooks/households
      - file: notebooks/clock
      - file: notebooks/clock_states
      - file: notebooks/live_clock
      - file: notebooks/ledger
  - caption: Beyond the papers
    numbered: 2
    chapters:
      - file: notebooks/new_census
      - file: notebooks/flat_states
      - file: notebooks/backtest
      - file: notebooks/blend
      - file: notebooks/intervals
      - file: notebooks/symptoms
      - file: notebooks/headship
      - file: notebooks/which_method
  - caption: Results
    numbered: 2
    chapters:
      - file: notebooks/brazil
      - file: notebooks/lookup
  - caption: The states
    chapters:
      - file: book/states
        sections:
          # One page for each of --states, made from notebooks/state.py.
          - glob: states/*
  - caption: How-to
    numbered: 2
    chapters:
      - file: notebooks/planning
      - file: notebooks/own_data
      - file: notebooks/next_census
      - file: book/guides/building
  - caption: Teaching
    chapters:
      - file: book/start
      - file: book/teaching/course
      - file: book/teaching/notation
      - file: book/teaching/glossary
      - file: book/teaching/resumo
  - caption: Reference
    chapters:
      - file: book/reference/api
      - file: book/reference/formulas
      - file: book/reference/toolkit
      - file: book/reference/commands
      - file: book/reference/table_format
      - file: book/reference/sources
      - file: book/reference/limits
      - file: book/reference/performance
      - file: book/reference/colophon
      - file: book/reference/bibliography
