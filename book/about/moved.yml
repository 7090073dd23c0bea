# For each page: an anchor that a release had, and the address that it now leads to.
book/03-martingales:
  exercise-3-2-a-better-impostor: "#exercise-3-2"
  exercise-3-5-why-the-paper-s-leading-term-is-right: "#three-martingales-three-answers"
book/05-kolmogorov:
  exercise-5-3-account-for-a-gap: "#exercise-5-3"
  why-the-tuned-solver-is-faster: "#the-plain-solver"
  term-5-6: "#simulation-against-the-exact-law"
book/07-limit-laws:
  does-he-come-home: 09-memory.html#does-he-come-home
  two-times: 09-memory.html#two-times
  the-timorous-walker-forgets: 09-memory.html#the-timorous-walker-forgets
  the-bold-walker-remembers: 09-memory.html#the-bold-walker-remembers
  exercise-7-2-short-and-long-lags-in-the-box: 09-memory.html#exercise-9-1
  exercise-7-3-records-that-change-side: 09-memory.html#exercise-9-2
  exercise-7-6-forgetting-without-the-noise: 09-memory.html#exercise-9-3
book/08-your-own-walker:
  measure-the-exponent: 10-tracks.html#measure-the-exponent
  one-long-track-or-many-short-ones: 10-tracks.html#one-long-track-or-many-short-ones
  hand-the-tracks-to-trackpy: 10-tracks.html#your-own-tracks
  change-the-memory: 10-tracks.html#change-the-memory
  where-the-book-stops: "#where-to-go-next"
  exercise-8-2-the-wrong-bootstrap: 10-tracks.html#exercise-10-1
  exercise-8-3-read-the-rule-from-one-track: 10-tracks.html#read-the-rule-from-one-track
  exercise-8-4-one-exponent-or-many: 10-tracks.html#exercise-10-3
book/09-memory:
  two-bells: "#exercise-9-5"
book/10-tracks:
  term-10-10: "#your-own-tracks"
  hand-the-tracks-to-trackpy: "#your-own-tracks"
book/index:
  the-bold-and-the-timorous-walker: "#the-book"
book/bibliography:
  other-works: "#bibliography"
book/lecturers:
  four-weeks-the-whole-book: "#plans"
