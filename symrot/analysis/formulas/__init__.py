"""The recogniser of known formulas, for `identify` and `check`. Floats pick candidates, and the prover confirms them.

`table` reads the one table of formulas. `conventions` names the convention of a rotation that is given by its entries.
`recognition` takes a syntax tree, and finds the known formula that it is, or is but for one slip: `by_value` compares
it with the table's formulas, giving the author's symbols the `roles` that they have there, and `by_property` tests it
for an identity that defines a class, such as XᵀX = I.
"""
