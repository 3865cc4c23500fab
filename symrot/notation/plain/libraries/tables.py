"""The functions and methods of other libraries whose meaning depends on the library, or on the types of the arguments.

A line is `names(parameters) = meaning`, with the meaning in our notation. `.name` is a method or property, whose object
is the first parameter; a function may be called as a method too. The first line that fits is taken. A parameter's
letter says what it takes, and a digit after it the size:

    a b c d r s t   a scalar          u v w   a vector        n   a vector that is known to be of length 1
    A B             a matrix          p q     a quaternion    h   a quaternion that is known to be of length 1
    x y z           anything          o       a text          k   a name with no definition
    e f             a vector or a quaternion, which a parameter of the user's own function is taken to be

Any other parameter, such as `2` or `degrees=True`, must be written as it stands.
"""

from __future__ import annotations

from .toolboxes import TOOLBOXES

NUMPY, SYMPY, MATLAB, GLSL, EIGEN, UNITY, THREE = "NumPy", "SymPy", "MATLAB", "GLSL", "Eigen", "Unity", "three.js"
ANY = ""

PREFIXES = dict.fromkeys(("np", "numpy", "jnp", "torch", "scipy"), NUMPY)
PREFIXES |= {"sp": SYMPY, "sympy": SYMPY, "glm": GLSL, "Eigen": EIGEN, "Mathf": UNITY, "THREE": THREE}

# What shows that a text is written for a library
SIGNS = {
    NUMPY: r"\b(np|numpy|jnp|torch|scipy)\.",
    SYMPY: r"\b(sp|sympy)\.|\b(Eq|Rational|trigsimp|rot_(ccw_)?axis[123])\(|\bMatrix\(\[|\.subs\(",
    MATLAB: r"[A-Za-z)\]](\.[*/^']|')|\b(a?(sin|cos|tan)d|atan2d|isequal|horzcat|vertcat)\(|\(:,|, ?:\)"
    r"|\b((eul|axang|rotm|tform)2quat|tform2trvec|quat(multiply|conj|inv|normalize|rotate))\(",
    GLSL: r"\bglm::|\b(vec|mat)[234]\(",
    EIGEN: r"\bEigen::|\b((Vector|Matrix)[234]|AngleAxis|Quaternion|Rotation2D)[df]\b|"
    r"\.(toRotationMatrix|isApprox|linear|translation|coeffs|homogeneous|head|topLeftCorner)\(",
    UNITY: r"\b(Mathf|Vector[23]|Quaternion)\.([A-Z][a-z]|identity)|\bVector[23]\.[a-z]{2}|(?<!\.)\bnew (Vector|Quat)",
    THREE: r"\bTHREE\.|\.(clone|apply(Quaternion|Matrix[34]|AxisAngle)|multiplyScalar|setFromAxisAngle)\(",
}
# What makes an array of a library that counts from 0
ARRAY_MAKERS = (
    r"\b(np|numpy|jnp|torch|scipy|sp|sympy)\.(?!(pi|a?(rc)?(sin|cos|tan)2?|sqrt|exp|log|Abs|Rational)\b)"
    r"|\b(glm|Eigen)::|\b((vec|mat)[234]|(Vector|Matrix)[234][df]?|AngleAxis[df]|rot_(ccw_)?axis[123])\b"
    r"|\b(as_matrix|array|asarray)\("
)

_MATRIX_OF = "I + 2*scalar_part(q)*hat(vec(q)) + 2*hat(vec(q))^2"  # rot(q), but only where q is of length 1
_TURN_OF = "quat(cos(t/2), sin(t/2)*v3)"

TABLES = {
    ANY: """
    .x(q) = vec(q)[1]
    .y(q) = vec(q)[2]
    .z(q) = vec(q)[3]
    .w(q) = scalar_part(q)
    .x(v) = v[1]
    .y(v) = v[2]
    .z(v) = v[3]
    .w(v4) = v4[4]
    .x(x) = dot(x, [1, 0, 0])
    .y(x) = dot(x, [0, 1, 0])
    .z(x) = dot(x, [0, 0, 1])
    .xy(v) = v[1:2]
    .xyz(v) = v[1:3]
    .xz(v) = [v[1], v[3]]
    .yz(v) = v[2:3]
    .xyz .vec(q) = vec(q)
    .dot(A, x) = A*x
    .dot(v, A) = A^T*v
    .flatten .ravel .squeeze(v) = columns(v)
    .clone .copy .eval .doit .removeO(x) = x
    normalize normalise .normalized(e) = unit(e)
    length magnitude mag .Length(e) = norm(e)
    length2 .lengthSq .sqrMagnitude .LengthSquared(e) = dot(e, e)
    distance dist .distanceTo(e, f) = norm(e - f)
    distance2 .distanceToSquared(e, f) = dot(e - f, e - f)
    mix(p, q, t) = ! GLM's mix of quaternions is no straight line; write slerp(p, q, t) or (1 - t)*p + t*q
    lerp mix(x, y, t) = (1 - t)*x + t*y
    clamp clip(t, a, b) = min(max(t, a), b)
    saturate(t) = min(max(t, 0), 1)
    smoothstep(0, 1, t) = min(max(t, 0), 1)^2*(3 - 2*min(max(t, 0), 1))
    inversesqrt rsqrt(t) = 1/sqrt(t)
    max Max fmax fmaxf maximum(a, b) = max(a, b)
    min Min fmin fminf minimum(a, b) = min(a, b)
    max Max(a, b, c) = max(a, b, c)
    min Min(a, b, c) = min(a, b, c)
    max amax .maxCoeff(v) = max(v)
    min amin .minCoeff(v) = min(v)
    hypot(a, b, c) = norm([a, b, c])
    square(t) = t^2
    power Pow(a, b) = a^b
    absolute(t) = abs(t)
    exp2(t) = 2^t
    expm1(t) = exp(t) - 1
    log1p(t) = log(1 + t)
    log(a, b) = log(a)/log(b)
    asinh arcsinh(t) = log(t + sqrt(t^2 + 1))
    acosh arccosh(t) = log(t + sqrt(t - 1)*sqrt(t + 1))
    atanh arctanh(t) = log((1 + t)/(1 - t))/2
    coth(t) = cosh(t)/sinh(t)
    sech(t) = 1/cosh(t)
    csch(t) = 1/sinh(t)
    atan2d(a, b) = atan2(a, b)*180/pi
    cotd(t) = cot(t°)
    secd(t) = sec(t°)
    cscd(t) = csc(t°)
    degToRad deg_to_rad to_radians(t) = t°
    radToDeg rad_to_deg to_degrees(t) = t*180/pi
    outer outerProduct(x, y) = outer(x, y)
    inner vdot(u, v) = dot(u, v)
    reflect(e, f) = e - 2*dot(f, e)*f
    norm(v, 2) = norm(v)
    norm(v, ord=2) = norm(v)
    norm(A, "fro") = norm(A)
    norm(A, ord="fro") = norm(A)
    unskew vex(A) = vee(A)
    solve .LUsolve linsolve mldivide(A, x) = A^-1*x
    adjugate(A2) = trace(A2)*I - A2
    adjugate(A3) = rows(cross(A3[:, 2], A3[:, 3]), cross(A3[:, 3], A3[:, 1]), cross(A3[:, 1], A3[:, 2]))
    mean(v2) = (v2[1] + v2[2])/2
    mean(v3) = (v3[1] + v3[2] + v3[3])/3
    .cwiseProduct(u, v) = diag(u)*v
    cross_product crossProduct(x, y) = cross(x, y)
    dot_product dotProduct(x, y) = dot(x, y)
    Re(q) = scalar_part(q)
    step(a, t) = (0 if t < a else 1)
    copysign(a, b) = (abs(a) if b >= 0 else -abs(a))
    mul(A, x) = A*x
    Matrix.eye(2) = diag(1, 1)
    Matrix.eye(3) = diag(1, 1, 1)
    Matrix.eye(4) = diag(1, 1, 1, 1)
    .asDiagonal(v) = diag(v)
    .homogeneous(v3) = point(v3)
    vec2 float2 Vector2 Vector2d Vector2f(a, b) = [a, b]
    vec4 float4 Vector4 Vector4d Vector4f(a, b, c, d) = [a, b, c, d]
    float3(a, b, c) = [a, b, c]
    vec2(a) = [a, a]
    vec3(a) = [a, a, a]
    vec4(a) = [a, a, a, a]
    vec2(v) = v[1:2]
    vec3(v) = v[1:3]
    vec3(v2, a) = [v2[1], v2[2], a]
    vec4 float4(v3, a) = [v3[1], v3[2], v3[3], a]
    simplify trigsimp expand expand_trig factor together cancel(x) = x
    Rational(a, b) = a/b
    Integer Rational S(a) = a
    diff Derivative(x, k) = diff(x, k)
    diff .diff Derivative(x, k, k') = diff(diff(x, k), k')
    .diff Derivative(x, k, a) = diff(x, k, a)
    .jacobian(x, y) = jacobian(x, y)
    subs(x, k, a) = value_at(x, k, a)
    series(x, k, 0, a) = taylor(x, a - 1, k)
    limit(x, k, 0) = limit(x, k)
    limit(x, k, a) = limit(value_at(x, k, k + a), k)
    rot_axis1(t) = Rx(t)^T
    rot_axis2(t) = Ry(t)^T
    rot_axis3(t) = Rz(t)^T
    rot_ccw_axis1(t) = Rx(t)
    rot_ccw_axis2(t) = Ry(t)
    rot_ccw_axis3(t) = Rz(t)
    Quaternion.from_axis_angle(v3, t) = quat(cos(t/2), sin(t/2)*unit(v3))
    Quaternion.from_euler(v3, o) = euler_quat(o, v3[1], v3[2], v3[3])
    .to_rotation_matrix(q) = rot(q)
    Rotation.from_euler(o, v3) = euler(o, v3[1], v3[2], v3[3])
    Rotation.from_euler(o, v3, degrees=True) = euler(o, v3[1]°, v3[2]°, v3[3]°)
    Rotation.from_rotvec(v3) = from_rotvec(v3)
    Rotation.from_rotvec(v3, degrees=True) = from_rotvec(v3°)
    Rotation.from_mrp(v3) = from_mrp(v3)
    Rotation.from_quat(v4) = rot(quat(v4[4], [v4[1], v4[2], v4[3]]))
    Rotation.from_quat(v4, scalar_first=True) = rot(quat(v4[1], [v4[2], v4[3], v4[4]]))
    Rotation.from_matrix(A3) = rot(to_quaternion(A3))
    Rotation.identity() = Rz(0)
    .as_matrix(A3) = A3
    .as_rotvec(A3) = to_rotvec(A3)
    .as_mrp(A3) = to_mrp(A3)
    .as_euler(A3, o) = to_euler(A3, o)
    .as_euler(A3, o, degrees=True) = to_euler(A3, o)*180/pi
    .apply(A3, v3) = A3*v3
    .apply(A3, v3, inverse=True) = A3^T*v3
    .magnitude(A3) = norm(to_rotvec(A3))
    """
    + TOOLBOXES
    + "".join(
        f"""
    Rotation.from_euler("{letter}", t) = R{letter.lower()}(t)
    Rotation.from_euler("{letter}", t, degrees=True) = R{letter.lower()}(t°)
    R_{letter} Rot{letter} Rot_{letter} rot_{letter} rotation_{letter} Rotation{letter}(t) = R{letter.lower()}(t)
    """
        for letter in "xyzXYZ"
    ),
    NUMPY: """
    dot(A, x) = A*x
    dot(v, A) = A^T*v
    cross(u2, v2) = u2[1]*v2[2] - u2[2]*v2[1]
    add(x, y) = x + y
    subtract(x, y) = x - y
    negative(x) = -x
    multiply(a, b) = a*b
    divide(a, b) = a/b
    """,
    SYMPY: """
    Quaternion(a, b, c, d) = quat(a, [b, c, d])
    rad(t) = t°
    deg(t) = t*180/pi
    S.Half() = 1/2
    S.One() = 1
    S.Zero() = 0
    .a(q) = scalar_part(q)
    .b(q) = vec(q)[1]
    .c(q) = vec(q)[2]
    .d(q) = vec(q)[3]
    .adjoint .H(A) = A^T
    .exp(A) = expm(A)
    .multiply(A, x) = A*x
    diag(a, b) = diag(a, b)
    diag(a, b, c) = diag(a, b, c)
    diag(a, b, c, d) = diag(a, b, c, d)
    """,
    MATLAB: """
    length(e) = ! MATLAB's length counts the entries; write norm(v)
    normalize(e) = ! MATLAB's normalize gives z-scores; write unit(v)
    quaternion(a, b, c, d) = quat(a, [b, c, d])
    """,
    GLSL: """
    .length(v) = ! in GLSL this counts the parts; write length(v)
    atan(a, b) = atan2(a, b)
    mat2(a) = diag(a, a)
    mat3(a) = diag(a, a, a)
    mat4(a) = diag(a, a, a, a)
    mat2(u2, v2) = columns(u2, v2)
    mat2(a, b, c, d) = [[a, c], [b, d]]
    mat3(u3, v3, w3) = columns(u3, v3, w3)
    mat3(a, b, c, a', b', c', a'', b'', c'') = [[a, a', a''], [b, b', b''], [c, c', c'']]
    mat4(u4, v4, w4, w4') = columns(u4, v4, w4, w4')
    mat3(A4) = linear_part(A4)
    mat4(A3) = affine(A3)
    quat(a, b, c, d) = quat(a, [b, c, d])
    rotate(A4, t, v3) = A4*affine(axis_angle(v3, t))
    rotate(t, v3) = affine(axis_angle(v3, t))
    translate(A4, v3) = A4*translate(v3)
    translate(v3) = translate(v3)
    scale(A4, v3) = A4*affine(scale(v3))
    scale(v3) = affine(scale(v3))
    lookAt(u3, v3, w3) = look_at(u3, v3, w3)
    yawPitchRoll(a, b, c) = affine(euler("YXZ", a, b, c))
    slerp(h, h', t) = slerp(h, h', t)
    """
    + f"""
    angleAxis(t, v3) = {_TURN_OF}
    mat3_cast toMat3(h) = rot(h)
    mat3_cast toMat3(q) = {_MATRIX_OF}
    mat4_cast toMat4(h) = affine(rot(h))
    mat4_cast toMat4(q) = affine({_MATRIX_OF})
    """,
    EIGEN: f"""
    AngleAxisd(t, n) = axis_angle(n, t)
    AngleAxisd(t, v3) = cos(t)*I + sin(t)*hat(v3) + (1 - cos(t))*outer(v3, v3)
    Rotation2Dd(t) = R2(t)
    Quaterniond(a, b, c, d) = quat(a, [b, c, d])
    Quaterniond(q) = q
    Quaterniond.AngleAxisd(t, v3) = {_TURN_OF}
    Quaterniond.Identity() = quat(1, [0, 0, 0])
    .toRotationMatrix .matrix(A) = A
    .toRotationMatrix .matrix(h) = rot(h)
    .toRotationMatrix .matrix(q) = {_MATRIX_OF}
    Matrix3d(A3) = A3
    Matrix3d(h) = rot(h)
    .linear(A4) = linear_part(A4)
    .translation(A4) = translation_part(A4)
    .coeffs(q) = [vec(q)[1], vec(q)[2], vec(q)[3], scalar_part(q)]
    .adjoint(A) = A^T
    .exp(A) = expm(A)
    .slerp(h, t, h') = slerp(h, h', t)
    .head(v, a) = v[1:a]
    .block(A, a, b, c, d) = A[a + 1:a + c, b + 1:b + d]
    .topLeftCorner(A, a, b) = A[1:a, 1:b]
    .topRightCorner(A4, 3, 1) = translation_part(A4)
    Vector2d.UnitX() = [1, 0]
    Vector2d.UnitY() = [0, 1]
    Vector3d.UnitX() = [1, 0, 0]
    Vector3d.UnitY() = [0, 1, 0]
    Vector3d.UnitZ() = [0, 0, 1]
    Vector2d.Zero() = [0, 0]
    Vector3d.Zero() = [0, 0, 0]
    Vector4d.Zero() = [0, 0, 0, 0]
    Vector3d.Ones() = [1, 1, 1]
    Matrix2d.Identity() = diag(1, 1)
    Matrix3d.Identity() = diag(1, 1, 1)
    Matrix4d.Identity() = diag(1, 1, 1, 1)
    Matrix2d.Zero() = diag(0, 0)
    Matrix3d.Zero() = diag(0, 0, 0)
    Matrix4d.Zero() = diag(0, 0, 0, 0)
    """,
    UNITY: """
    Quaternion(a, b, c, d) = quat(d, [a, b, c])
    Quaternion.identity() = quat(1, [0, 0, 0])
    Quaternion.Euler(a, b, c) = euler_quat("zxy", c°, a°, b°)
    Quaternion.AngleAxis(t, v3) = quat(cos(t°/2), sin(t°/2)*unit(v3))
    Quaternion.Inverse(h) = conj(h)
    Quaternion.Inverse(q) = q^-1
    Vector2.Dot Vector3.Dot Quaternion.Dot(x, y) = dot(x, y)
    Vector3.Cross(u, v) = cross(u, v)
    Vector3.Normalize(v) = unit(v)
    Vector3.Magnitude(v) = norm(v)
    Vector2.Distance Vector3.Distance(u, v) = norm(u - v)
    Vector2.Angle Vector3.Angle(u, v) = acos(dot(u, v)/(norm(u)*norm(v)))*180/pi
    Vector3.Project(u, v) = dot(u, v)/dot(v, v)*v
    Vector3.ProjectOnPlane(u, v) = u - dot(u, v)/dot(v, v)*v
    Vector2.Reflect Vector3.Reflect(u, v) = u - 2*dot(v, u)*v
    Vector3.Scale(u3, v3) = diag(u3)*v3
    Lerp Vector2.Lerp Vector3.Lerp(x, y, t) = x + min(max(t, 0), 1)*(y - x)
    LerpUnclamped Vector2.LerpUnclamped Vector3.LerpUnclamped(x, y, t) = x + t*(y - x)
    Clamp(t, a, b) = (a if t < a else b if t > b else t)
    Clamp01(t) = min(max(t, 0), 1)
    Sign(t) = (1 if t >= 0 else -1)
    Exp(t) = exp(t)
    Log(t) = log(t)
    Vector3.zero() = [0, 0, 0]
    Vector3.one() = [1, 1, 1]
    Vector3.right() = [1, 0, 0]
    Vector3.up() = [0, 1, 0]
    Vector3.forward() = [0, 0, 1]
    Vector3.left() = [-1, 0, 0]
    Vector3.down() = [0, -1, 0]
    Vector3.back() = [0, 0, -1]
    """,
    THREE: f"""
    Quaternion(a, b, c, d) = quat(d, [a, b, c])
    Quaternion() = quat(1, [0, 0, 0])
    Vector3() = [0, 0, 0]
    Matrix3() = diag(1, 1, 1)
    Matrix4() = diag(1, 1, 1, 1)
    .add(u, v) = u + v
    .sub(u, v) = u - v
    .negate(v) = -v
    .multiplyScalar(x, t) = t*x
    .divideScalar(x, t) = x/t
    .addScaledVector(u, v, t) = u + t*v
    .crossVectors(w, u, v) = cross(u, v)
    .angleTo(u, v) = acos(dot(u, v)/(norm(u)*norm(v)))
    .projectOnVector(u, v) = dot(u, v)/dot(v, v)*v
    .multiply(p, q) = p*q
    .multiply(A, B) = A*B
    .premultiply(p, q) = q*p
    .premultiply(A, B) = B*A
    .invert(q) = conj(q)
    .invert(A) = A^-1
    .applyQuaternion(v3, h) = rot(h)*v3
    .applyQuaternion(v3, q) = ({_MATRIX_OF})*v3
    .applyAxisAngle(v3, n, t) = axis_angle(n, t)*v3
    .applyMatrix3(v3, A3) = A3*v3
    .applyMatrix4(v3, A4) = (A4*point(v3))[1:3]/(A4*point(v3))[4]
    .setFromAxisAngle(q, v3, t) = {_TURN_OF}
    .makeRotationX(A4, t) = affine(Rx(t))
    .makeRotationY(A4, t) = affine(Ry(t))
    .makeRotationZ(A4, t) = affine(Rz(t))
    .makeRotationAxis(A4, n, t) = affine(axis_angle(n, t))
    .makeTranslation(A4, a, b, c) = translate(a, b, c)
    .makeScale(A4, a, b, c) = affine(scale(a, b, c))
    """,
}

# In these, a quaternion times a vector is the vector turned.
TURNING_PRODUCTS = {EIGEN, GLSL, UNITY}

# The functions of NumPy that take arrays entry by entry, beside the elementary ones
UNIVERSAL = frozenset(
    ("arctan2", "hypot", "clip", "maximum", "minimum", "power", "square", "multiply", "divide", "absolute", "fabs")
)

# What states a claim, with its relation. Those that allow a tolerance are read as exact.
PREDICATES = dict.fromkeys(("Eq", "array_equal", "assert_array_equal", "isequal", ".equals"), "==")
PREDICATES |= {"Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">="}
TOLERANT = ("allclose", "isclose", "assert_allclose", ".isApprox")
PREDICATES |= dict.fromkeys(TOLERANT, "==")

INFINITIES = ("oo", "inf", "Inf", "infinity", "Infinity", "infty")
