"""Pages and the viewer take what they say of a set from its record, so every set has a sentence and sliders."""

import numpy as np
import pytest
import sympy as sp

import symrot as sr
from symrot.documents.content.setting import plural
from symrot.documents.viewer.model import model_of
from symrot.notation.reading import source_of
from symrot.terms.sets import GROUPS, SETS, TANGENTS

MATRIX_GROUPS = [group for group in GROUPS if group.type.is_square]


def at_start(model, value):
    return value.subs({slider.symbol: slider.start * slider.unit for slider in model.sliders}).evalf()


@pytest.mark.parametrize(
    ("one", "several"),
    [
        ("a rotation matrix", "rotation matrices"),
        ("a rigid motion of the plane", "rigid motions of the plane"),
        ("the matrix of a twist", "matrices of a twist"),
        ("a similarity", "similarities"),
        ("a rotation with scale", "rotations with scale"),
        ("an extended pose", "extended poses"),
        ("a scale along the axes", "scales along the axes"),
    ],
)
def test_the_plural_of_a_description(one, several):
    assert plural(one) == several


@pytest.mark.parametrize("name", [*(x.name for x in MATRIX_GROUPS if x.name != "SO3"), "Sym3", "R15", "Mat3x6"])
def test_a_page_introduces_the_members_of_a_set(name):
    page = repr(sr.derive(f"let A, B in {name}; (A + B)^T == B^T + A^T"))
    assert f" be {plural(SETS[name].description)}." in page


@pytest.mark.parametrize("group", [group for group in TANGENTS if group.type.is_square], ids=repr)
def test_a_page_says_how_a_member_of_a_group_is_perturbed(group):
    page = repr(sr.derive(f"let A, B, C in {group.name}; right_jacobian(A*B^-1*C, B)"))
    assert r"takes $B$ to $B (I + [\boldsymbol{\delta}]_" in page


@pytest.mark.parametrize("group", MATRIX_GROUPS, ids=repr)
def test_the_sliders_of_a_member_stay_in_its_group(group):
    model = model_of(source_of(f"let X in {group.name}; X"))
    value = sp.ImmutableMatrix(at_start(model, model.value))
    np.testing.assert_allclose(np.array(group.trait.gaps(value), float), 0, atol=1e-12)
    assert model.pose.shape == (4, 4)


def test_a_symmetric_matrix_has_six_sliders_and_starts_as_the_identity():
    model = model_of(source_of("let S in Sym3; S"))
    assert len(model.sliders) == 6
    np.testing.assert_array_equal(np.array(at_start(model, model.value), float), np.eye(3))


def test_a_larger_pose_is_drawn_at_its_last_column():
    model = model_of(source_of("[[0, -1, 0, u, x], [1, 0, 0, v, y], [0, 0, 1, w, z], [0,0,0,1,0], [0,0,0,0,1]]"))
    x, y, z = sp.symbols("x y z")
    assert model.pose == sp.Matrix([[0, -1, 0, x], [1, 0, 0, y], [0, 0, 1, z], [0, 0, 0, 1]])


def test_a_larger_matrix_that_is_no_pose_is_refused():
    with pytest.raises(sr.SymrotError, match="not a 5×5 matrix"):
        model_of(source_of("let A in Mat5; A"))
