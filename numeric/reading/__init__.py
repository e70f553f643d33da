"""Engineers' files to life data, in the steps that `reader.py` takes in turn.

`sources` gives a table of cells, `header` cuts it into columns, `columns` says what each is, one of the `layouts` makes
units of the rows, and `assembly` makes life data of those. `cells` reads single values for all of them.
"""
