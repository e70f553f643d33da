"""The likelihood and its maximum. Private to `numeric`.

`result.maximise` takes a `problem.Problem`, which is a model and some data in unbounded coordinates, and gives a
`result.Result`. On the way:

1. `likelihood/` sums a model's log density and log probabilities over the rows and their `covariates`.
2. `starts` proposes values across the model's range. A descendant's also come from its `ridge`, and its `kinks`.
3. `climb/` takes each to a local maximum by Newton's method, and has it confirmed by the module's verified functions.
4. `limits/` follows parameters that diverge, and fits the laws that a model then becomes.
5. `maxima` gathers all of these, and `result` says which is the estimate and of what kind. `profile` holds a parameter.

`family`, `quantiles` and `parts` find what a model is like by calling it, never by its name. `scheduler` lets many
searches share their calls of the likelihood, which none of them can see.
"""
