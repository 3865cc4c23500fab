"""The search for a small edit that makes a false claim true. The hints of `verify` and the repairs of `check` use it.

`edits` lists the candidates, `numeric_filter` discards those that fail at random points, `plausibility` discards
those that change what the claim is about, and `search` has the prover confirm what is left. `trees` and `source_text`
make an edit in the syntax tree and in the author's text. Those two and `edits` do not load NumPy.
"""
