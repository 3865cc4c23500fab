"""Random programs, answered by symrot and checked by a second evaluator. Only `checks` and the tests import symrot."""
