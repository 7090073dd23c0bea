"""The machinery behind the chapters' modules: a folder for each, of the same name.

The engines take arguments that are already checked. What they share lies beside them.
"""
