"""Every kind of derivative, by finite differences. Each function takes a frame and the expressions of its arguments."""

import ast
from functools import cache, partial

import numpy as np

from .functions import basis, qexp, tangent_size
from .numerics import (
    Quaternion,
    Unsure,
    column,
    combination,
    entries,
    is_matrix,
    largest,
    like,
    mp,
    nearby,
    slope,
    trace,
)

_SPACING = mp.mpf(10) ** -17  # of the points through which a Taylor polynomial is fitted


def _slope(frame_at, evaluate):
    with nearby("difference"):
        return slope(lambda step: evaluate(frame_at(step)))


def _shifted(frame, variable, direction, step):
    name = frame.variable(variable)
    if name == frame.script.time and name not in frame.arguments:
        return frame.later(step)
    return frame.moved(name, combination([1, step], [frame.value(variable), direction]))


def rate(frame, body):
    return _slope(frame.later, lambda at: at.value(body))


def diff(frame, body, variable, order=None):
    def derivative(count, at):
        if count == 0:
            return at.value(body)
        return _slope(partial(_shifted, at, whole, direction), partial(derivative, count - 1))

    whole, direction = variable, mp.one
    if isinstance(variable, ast.Subscript):
        whole = variable.value
        direction = _directions(frame, frame.value(whole))[variable.slice.value - 1]
    return derivative(order.value if order else 1, frame)


def _directions(frame, value):
    """Return a unit change of each part of a value, in the order of the indices."""
    changes = [entries(e) for e in basis(len(entries(value)))]
    if isinstance(value, Quaternion):
        return [frame.convention.quaternion(column(change)) for change in changes]
    return [like(value, change) for change in changes]


def _listed(variables):
    return variables.elts if isinstance(variables, ast.List) else [variables]


def _matrix_of(frame, columns):
    result = np.hstack([column(frame.convention.written(x)) for x in columns])
    return result[0, 0] if result.size == 1 else result


def jacobian(frame, body, variables):
    paths = [partial(_shifted, frame, x, e) for x in _listed(variables) for e in _directions(frame, frame.value(x))]
    return _matrix_of(frame, [_slope(path, lambda at: at.value(body)) for path in paths])


def _is_in_group(value):
    return isinstance(value, Quaternion) or (is_matrix(value) and min(value.shape) > 1)


def group_jacobian(is_right, frame, body, variables):
    convention = frame.convention

    def times(X, change):
        return convention.multiply(X, change) if is_right else convention.multiply(change, X)

    def perturbed(variable, delta, step):
        X, delta = frame.value(variable), delta * step
        is_quaternion = isinstance(X, Quaternion)
        change = qexp(delta / 2) if is_quaternion else convention.call("expm", [convention.call("hat", [delta])])
        return frame.moved(frame.variable(variable), times(X, change))

    def paths(variable):
        X = frame.value(variable)
        if not _is_in_group(X):
            return [partial(_shifted, frame, variable, e) for e in _directions(frame, X)]
        size = 3 if isinstance(X, Quaternion) else tangent_size(X, convention.has_scale)
        return [partial(perturbed, variable, delta) for delta in basis(size)]

    def measured(change):
        if not _is_in_group(centre):
            return change
        inverse = convention.power(centre, -mp.one)
        tangent = convention.multiply(inverse, change) if is_right else convention.multiply(change, inverse)
        return tangent.v * 2 if isinstance(tangent, Quaternion) else convention.call("vee", [tangent])

    centre = frame.value(body)
    changes = [_slope(path, lambda at: at.value(body)) for x in _listed(variables) for path in paths(x)]
    return _matrix_of(frame, map(measured, changes))


def value_at(frame, body, variable, value):
    variables, value = _listed(variable), frame.value(value)
    for x, part in zip(variables, entries(value) if len(variables) > 1 else [value], strict=True):
        frame = frame.moved(frame.variable(x), part)
    return frame.value(body)


@cache
def _weights(order, spacing):
    """Return the weights that take f at 1, 2, … times the spacing to its Taylor polynomial about 0, at 1."""
    count = order + 3
    fit = mp.matrix([[mp.mpf(k + 1) ** power for power in range(count)] for k in range(count)]) ** -1
    return [mp.fsum(fit[power, k] / spacing**power for power in range(order + 1)) for k in range(count)]


def _polynomial(frame, body, order, ends, start=0):
    """Return the Taylor polynomial about `start` at the offsets `ends`, if both sides of the start agree on it."""

    def from_side(spacing):
        weights, values = _weights(order, spacing), []
        for k in range(len(weights)):
            at = frame
            for name, end in ends.items():
                at = at.moved(name, like(end, [start + (k + 1) * spacing * x for x in entries(end)]))
            values.append(at.value(body))
        return combination(weights, values)

    with nearby("limit" if frame.is_generic and trace.mode == "value" else "difference"):
        above, below = from_side(_SPACING), from_side(-2 * _SPACING)  # unequal, so that slow convergence shows
    if largest(combination([1, -1], [above, below])) > 1e-40 or largest(above) > 1e12:
        raise Unsure
    return above


def taylor(frame, body, order, *variables):
    return _polynomial(frame, body, order.value, {frame.variable(x): frame.value(x) for x in variables})


def limit(frame, body, variable, place=None):
    value = frame.value(variable)
    direction = like(value, [mp.sqrt(k + 2) for k in range(len(entries(value)))])
    return _polynomial(frame, body, 0, {frame.variable(variable): direction}, frame.value(place) if place else 0)


DERIVATIVES = {f.__name__: f for f in (rate, diff, jacobian, value_at, taylor, limit)}
DERIVATIVES |= {"right_jacobian": partial(group_jacobian, True), "left_jacobian": partial(group_jacobian, False)}


def is_derivative(name, arguments):
    """Return whether a call is one of these. With one argument, a left or right Jacobian is that of exp."""
    return name in DERIVATIVES and (name == "rate" or len(arguments) > 1)
