format: jb-book
root: book/index
parts:
  - caption: Getting ready
    chapters:
      - file: book/before-you-start
  - caption: The paper
    numbered: 1
    chapters:
      - file: book/01-model
      - file: book/02-journeys
      - file: book/03-martingales
      - file: book/04-asymptotics
      - file: book/05-kolmogorov
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: book/06-generating-functions
      - file: book/07-limit-laws
      - file: book/08-your-own-walker
  - caption: Four ways on
    numbered: 1
    chapters:
      - file: book/09-memory
      - file: book/10-tracks
      - file: book/11-proofs
      - file: book/12-brownian-motion
  - caption: Revising
    chapters:
      - file: book/progress
      - file: book/results
  - caption: Reference
    chapters:
      - file: book/laboratory
      - file: book/assignments
      - file: book/lecturers
      - file: book/run
      - file: book/notation
      - file: book/paper-notes
      - file: book/api
      - file: book/bibliography
      - file: book/terms
