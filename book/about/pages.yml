# The pages that come with the book. An edition that leaves one out of _toc.yml may delete
# its file too: this is how a link to it is still told from a mistake. Your own pages
# need no line here.
- book/01-model
- book/02-journeys
- book/03-martingales
- book/04-asymptotics
- book/05-kolmogorov
- book/06-generating-functions
- book/07-limit-laws
- book/08-your-own-walker
- book/09-memory
- book/10-tracks
- book/11-proofs
- book/12-brownian-motion
- book/index
- book/before-you-start
- book/progress
- book/laboratory
- book/assignments
- book/lecturers
- book/run
- book/results
- book/notation
- book/paper-notes
- book/api
- book/bibliography
- book/terms
