format: jb-book
root: notebooks/index
parts:
  - caption: Start
    chapters:
      - file: notebooks/why-it-works
      - file: book/claims
      - file: book/errata
      - file: book/equations
  - caption: The model
    chapters:
      - file: notebooks/primer
      - file: notebooks/game
      - file: notebooks/by-hand
  - caption: The paper's figures
    chapters:
      - file: notebooks/figures-2-3
      - file: notebooks/figure-4-table-2
      - file: notebooks/algorithms
      - file: notebooks/explorer
  - caption: The proofs
    chapters:
      - file: notebooks/one-user
      - file: notebooks/without-caps
      - file: notebooks/uniqueness
      - file: notebooks/optimal-price
      - file: notebooks/forecast-error
      - file: notebooks/remarks
  - caption: Beyond the paper
    chapters:
      - file: notebooks/exact-price
        sections:
          - file: notebooks/exact-tariff
          - file: notebooks/lowest-price
      - file: notebooks/no-forecast
        sections:
          - file: notebooks/market-power
      - file: notebooks/arrivals
      - file: notebooks/year
      - file: book/open-questions
        sections:
          - file: notebooks/random-supply
          - file: notebooks/storage
          - file: notebooks/rivals
      - file: book/results
  - caption: Appendix
    chapters:
      - file: notebooks/matrices
        sections:
          - file: notebooks/papers-road
          - file: notebooks/rosen
      - file: notebooks/social-benefit
      - file: book/lean
  - caption: Reference
    chapters:
      - file: book/words
      - file: notebooks/own-data
      - file: book/library
      - file: book/command
      - file: book/speed
      - file: book/reproducing
      - file: book/authors
      - file: book/changes
      - file: book/bibliography
