"""Engineers' files to life data, in four steps that `reader.py` takes in turn.

`sources` gives a table of cells, `columns` says what each column is, and one of the `layouts` makes units of the
rows. `cells` reads single values for all three.
"""
