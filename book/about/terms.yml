# The terms of each chapter whose anchors were released as term-CHAPTER-PLACE. Never
# change these lists: a new term's anchor is made from its words.
1: [home, random walk, expectation, mean squared displacement, spread, central limit theorem,
  persistent random walk, exponent, normal diffusion, anomalous diffusion, sub-diffusive,
  super-diffusive, ballistic, Lévy flight, correlation, self-avoiding walk, record, running
    maximum, envelope, frontier, timorous, neutral, bold, standard error, Markov chain, scatter]
2: [law, lazy journey, active journey, cycle, excursion, lazy random walk, age, strong Markov
    property, tail, geometric law, exponential law, collapse, Borel–Cantelli lemmas, inspection
    paradox, arcsine law]
3: [first-passage time, gambler’s ruin, first-step analysis, martingale, drift, stopping time,
  optional stopping theorem, backward equation, Fourier series, mode, truncated Lévy law,
  orthogonal modes]
4: [convergence in law, convergence in probability, almost sure convergence, lazy time, self-averaging,
  reflection principle, Lévy’s law, stable law, generalised central limit theorem, coupling,
  intermittency]
5: [forward equation, master equation, transition matrix, local exponent, residuals, chi-squared
    test]
6: [generating function, Laplace transform, horizon, exponential martingale, nodes, Cauchy’s
    formula, aliasing, damping, Euler summation, googol]
7: [limit law, gap, dominated convergence theorem, Brownian motion, stationary distribution,
  depth, law of total variance]
8: [odds of turning back, once-reinforced random walk, exit, guarded exit, random environment]
9: [recurrent walk, transient walk, crossing, correlation function, ageing, correlation coefficient]
10: [bootstrap, confidence interval, noise, bias, ensemble average, lag, time average, ageing,
  broken ergodicity, long table, elephant random walk, Lévy walk, decisions, likelihood, maximum-likelihood
    estimate, observed Fisher information, logistic regression]
11: [delay, Markov’s inequality, Chebyshev’s inequality, continuity theorem, Slutsky’s theorem,
  uniform integrability, Weierstrass’s theorem, once-reinforced random walk, Chernoff bound,
  depth]
