"""Run an assignment's model solution, to check its tests or to renew them."""
