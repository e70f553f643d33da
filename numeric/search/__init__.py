"""The likelihood and its maximum. Private to `numeric`.

`result.maximise` takes a `problem.Problem` and gives a `result.Result`. From the bottom up:

- what is maximised: `likelihood` arranges the data and their `covariates`, and `loglik` sums a model's `curves` over
  them. A descendant's curves come from its parent's by `smoothing`;
- what a model is like, found by calling it: `family`, `quantiles`, and `paper`, which recognises a known law;
- how it is climbed: `newton` moves many climbs in one call, `lockstep` gathers them from all searches, and `ascent`
  sees them home, by `leaps` where a ridge is long;
- from where: `starts`, a descendant's `ridge` and its `power_limit`, which `maxima` puts together;
- where no climb arrives: `known_limits` fits the `power_law` and the other `limit_laws`, made from `standard_laws`;
- what was found: `degeneracy`, `parts` and `divergent`, from which `result` decides. `profile` holds one parameter.
"""
