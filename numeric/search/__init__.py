"""The likelihood and its maximum. Private to `numeric`.

`result.maximise` takes a `problem.Problem` and gives a `result.Result`. From the bottom up:

- what is maximised: `likelihood` arranges the data, and `loglik` sums the `curves` of a model over them;
- how: `newton` moves many chains in one call, `lockstep` gathers them from all searches, and `ascent` sees them home;
- from where: `starts`, a descendant's `ridge` and its `power_limit`, which `maxima` puts together;
- what was found: `degeneracy`, `parts`, `runaways` and `known_limits`, from which `result` decides.
"""
