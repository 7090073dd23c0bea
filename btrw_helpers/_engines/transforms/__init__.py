"""The engine of ``transforms``: chapter 6's product, evaluated and then inverted.

Equations have the book's numbers. A question goes through these files:

    schedule     answers what needs no work, and picks one of two methods
    refinement   any rule: asks sweep for the transforms, on longer and longer arcs
      sweep        (6.4) and the sums (6.6), record by record, compiled
    late         the paper's rule, late: asks smooth for them, on one arc
      smooth       the same, as the exact sum of which (6.9) is the integral
      panels       the rule that lets 24 records stand for a long run of them
    inversion    both: (6.7) on the whole circle, or (6.8) on a short arc

Everywhere z = exp(-s), so the book's λ is s; θ is given by (6.1), u by (6.2), and
r = q/p. A "span" is the latest time that one set of nodes serves.

Each answer comes with an estimate of its error, and one that is over the promise is
refused. After a change, run tests/helpers/chapters/test_transforms.py, which compares
with the forward equation, and tests/helpers/engines/test_late_times.py, which compares
the two methods. ``make bench`` gives the speeds. A constant for a cost, in seconds, was
measured on one core and is only meant to tell minutes from hours.

The methods:

- J. Abate and W. Whitt, "Numerical inversion of probability generating functions",
  Operations Research Letters 12, 245-251 (1992): the average round a circle.
- G. H. Golub and J. H. Welsch, "Calculation of Gauss quadrature rules", Mathematics of
  Computation 23, 221-230 (1969): a Gauss rule from the eigenvalues of a recurrence.
"""
