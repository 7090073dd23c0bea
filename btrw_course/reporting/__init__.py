"""Stage 4: keep the results, take in marks by hand, and write the reports."""
