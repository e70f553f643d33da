"""Engineers' files to life data, in the steps that `reader.py` takes in turn.

`sources` gives a table of cells, `header` cuts it into columns, and `totals` drops the summaries. `columns` says what
each column is, one of the `layouts` makes units of the rows, `histories` joins the rows of one unit, and `assembly`
makes life data. `leftovers` asks about the rest. `cells` reads single values for all of them.
"""
