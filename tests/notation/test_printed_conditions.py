"""A comparison with a value by cases is printed in the notation."""

from itertools import permutations

import symrot as sr


def test_a_condition_on_the_least_of_three_reads_back():
    (claim,) = sr.verify("asin(min(x, y, z)) + acos(min(x, y, z)) == pi/2").claims
    (condition,) = claim.conditions
    for x, y, z in permutations([2, 3, 5]):
        assert sr.parse(f"let x = {x}; let y = {y}; let z = {z}; {condition.removesuffix(' >= 0')}") == 1 - 2**2
