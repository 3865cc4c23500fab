"""The laws, short forms, explanations and solutions of symrot. All are guesses until the checker accepts them.

`laws` and `entries` import none of the other folders. `simplify` rests on both, `explain` on `simplify`, and `solving`
on `entries`.
"""
