"""Stage 3: run a student's cells with the lecturer's tests."""
