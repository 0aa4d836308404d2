format: jb-book
root: book/index
parts:
  - caption: A cavitating runner
    numbered: 1
    chapters:
      - file: chapters/degradation-regression
      - file: chapters/weibull-approximation
      - file: chapters/validation
      - file: chapters/replacement
  - caption: Reference
    chapters:
      - file: book/ledger
      - file: book/datasets
      - file: book/notation
      - file: book/bibliography
