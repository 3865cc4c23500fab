"""Claims as a lecturer types them, model-labelled. Each row is `given :: claim -> verdict`."""

import pytest
from support import verdict_or_refusal

ROWS = r"""
    \sin(\alpha \pm \beta) = \sin\alpha\cos\beta \pm \cos\alpha\sin\beta -> proved
    \tan\frac{\theta}{2} = \frac{1-\cos\theta}{\sin\theta} -> proved
    R_z(\theta)^{-1} = R_z(-\theta) = R_z(\theta)^\mathsf{T} -> proved
    \det\begin{pmatrix}\cos\theta & -\sin\theta\\ \sin\theta & \cos\theta\end{pmatrix} = 1 -> proved
    R \in SO(3) \implies R^{-1} = R^T -> proved
    R \in SO(3) \Rightarrow \det R = 1 -> proved
    \text{If } R \in SO(3), \text{ then } R^T R = I_3 -> proved
    \text{Let } R \in SO(3). \text{ Then } R R^T = I -> proved
    \|R\mathbf{v}\| = \|\mathbf{v}\| \quad \forall R \in \mathrm{SO}(3),\ \mathbf{v} \in \mathbb{R}^3 -> proved
    \langle R u, R v\rangle = \langle u, v \rangle, \quad R \in SO(3),\; u, v \in \mathbb{R}^3 -> proved
    \operatorname{tr}(R_x(\theta)) = 1 + 2\cos\theta -> proved
    A, B \in \mathbb{R}^{3\times 3}: \quad \det(AB) = \det A \det B -> proved
    \det(AB) = \det(A)\det(B) \text{ for } A, B \in M_3(\mathbb{R}) -> proved
    X \in \mathfrak{so}(3), \quad X^T = -X -> proved
    X, Y \in \mathfrak{se}(3) :: [X,Y] = -[Y,X] \quad -> proved
    A \in GL_3(\mathbb{R}) :: (A^{-1})^T = (A^T)^{-1} -> proved
    q \in \mathbb{H} :: q\bar{q} = |q|^2 -> proved
    p, q \in \mathbb{H} :: \overline{pq} = \bar q\,\bar p -> proved
    p, q \in \mathbb{H} :: |pq| = |p|\,|q| -> proved
    q \in \mathbb{S}^3 :: q^{-1} = q^\ast -> proved
    \hat{\mathbf{n}} \in S^2 :: [\hat{\mathbf{n}}]_\times^3 = -[\hat{\mathbf{n}}]_\times -> proved
    [\mathbf{n}]_\times^2 = \mathbf{n}\mathbf{n}^T - I, \quad \|\mathbf{n}\| = 1 -> proved
    let n in S2 :: e^{\theta [n]_\times} = I + \sin\theta\,[n]_\times + (1-\cos\theta)[n]_\times^2 -> proved
    \exp\begin{pmatrix}0&-\theta\\ \theta&0\end{pmatrix} = \begin{pmatrix}\cos\theta&-\sin\theta\\ \sin\theta&\cos\theta\end{pmatrix} -> proved
    \frac{\mathrm{d}}{\mathrm{d}\theta} R_z(\theta) = [\mathbf{e}_3]_\times R_z(\theta) -> proved
    R_z(\theta)\,\mathbf{e}_3 = \mathbf{e}_3 -> proved
    R_z(\pi/2)\,\hat{\mathbf{x}} = \hat{\mathbf{y}} -> proved
    \mathbf{e}_1 \times \mathbf{e}_2 = \mathbf{e}_3 -> proved
    \hat{\imath} \times \hat{\jmath} = \hat{k} -> proved
    (\sin x)' = \cos x -> proved
    (x^2 \sin x)' = 2x\sin x + x^2\cos x -> proved
    (uv)' = u'v + uv' \quad -> proved
    \operatorname{diag}(s_x, s_y, s_z)^{-1} = \operatorname{diag}(1/s_x, 1/s_y, 1/s_z) -> proved
    \det(\lambda I - R_z(\theta)) = (\lambda - 1)(\lambda^2 - 2\lambda\cos\theta + 1) -> proved
    \cos^2\theta + \sin^2\theta \equiv 1 -> proved
    R_z(2\pi) = \mathrm{Id} -> proved
    R_z(\theta)^n = R_z(n\theta), \quad n \in \mathbb{Z} -> proved
    R_z(\theta)^n = R_z(n\theta), \quad n \in \mathbb{N} -> proved
    \sqrt{x^2} = x, \quad x \in \mathbb{R}^+ -> proved
    \sqrt{x^2} = x, \quad x \in \mathbb{R}_{\geq 0} -> proved
    \arccos(\cos\theta) = \theta, \quad \theta \in [0, \pi] -> proved
    \sqrt{x^2} = x, \quad x \in [0, \infty) -> proved
    \arctan(\tan\theta) = \theta \quad \text{for } |\theta| < \pi/2 -> proved
    |\mathbf{a}\times\mathbf{b}|^2 = |\mathbf{a}|^2|\mathbf{b}|^2 - (\mathbf{a}\cdot\mathbf{b})^2 -> proved
    \mathbf{a}\cdot(\mathbf{b}\times\mathbf{c}) = \det[\mathbf{a}\ \mathbf{b}\ \mathbf{c}] -> proved
    \mathbf{a}\cdot(\mathbf{b}\times\mathbf{c}) = \det(\mathbf{a}, \mathbf{b}, \mathbf{c}) -> proved
    \mathbf{a}\cdot(\mathbf{b}\times\mathbf{c}) = \det[\mathbf{a} \mid \mathbf{b} \mid \mathbf{c}] -> proved
    \mathbf{a}\times\mathbf{a} = \mathbf{0} -> proved
    \vec a\times\vec a = \vec 0 -> proved
    \operatorname{tr}(\mathbf{a}\mathbf{b}^T) = \mathbf{a}^T\mathbf{b} -> proved
    let R in SO3; let t in R3 :: \begin{bmatrix}R & t\\ \mathbf{0}^T & 1\end{bmatrix}^{-1} = \begin{bmatrix}R^T & -R^T t\\ \mathbf{0}^T & 1\end{bmatrix} -> proved
    \lim_{\theta\to 0}\frac{\sin\theta}{\theta} = 1 -> proved
    R(\alpha)R(\beta) = R(\alpha+\beta) -> proved
    \cos 60^\circ = \tfrac12 -> proved
    -1 \leq \operatorname{tr} R \leq 3 \quad \text{for all } R \in SO(3) -> proved
    \theta = \pi \implies \cos\theta = -1 -> proved
    x^2 + y^2 = 1 \implies \det\begin{pmatrix}x & -y\\ y & x\end{pmatrix} = 1 -> proved
    \mathbf{i}^2 = \mathbf{j}^2 = \mathbf{k}^2 = \mathbf{ijk} = -1 -> proved
    \lVert \mathbf{u} - \mathbf{v} \rVert^2 = \lVert\mathbf{u}\rVert^2 - 2\,\mathbf{u}\cdot\mathbf{v} + \lVert\mathbf{v}\rVert^2 -> proved
    \log_2 8 = 3 -> proved
    R \in \mathrm{SO}_3(\mathbb{R}) :: \det R = +1 -> proved
    \mathbf{R}^\top\mathbf{R} = \mathbf{I}_{3\times3}, \quad \mathbf{R} \in \mathsf{SO}(3) -> proved
    \frac{d}{dt}(\vec r\times\vec p) = \dot{\vec r}\times\vec p + \vec r\times\dot{\vec p} -> proved
    \frac{d}{dt}(\vec a\cdot\vec b) = \frac{d\vec a}{dt}\cdot\vec b + \vec a\cdot\frac{d\vec b}{dt} -> proved
    x^2 = 1 \implies x = 1 -> refuted
    x^2 = 1 \iff x = 1 -> refused
    \theta = \omega t \implies \dot\theta = \omega -> refused
    x > 0 \implies \sin x \neq 0 -> refuted
    \mathbf{e}_1 \times \mathbf{e}_2 = -\mathbf{e}_3 -> undecided
    n^2 > 0, \quad n \in \mathbb{N} -> undecided
    \sqrt{x^2} = x, \quad x \in (-\infty, 0] -> refuted
    (\sin x)' = -\cos x -> refuted
    $(uv)' = u'v'$ -> refuted
    $(cu)' = cu'$ -> proved
    (\sin\theta)'' = -\sin\theta -> proved
    \left(\frac{u}{v}\right)' = \frac{u'v - uv'}{v^2} -> proved
    $(ab)' = b'a'$ -> refused
    let A, B in Mat3 :: (AB)' = B'A' \quad -> refused
    let A in Mat3 :: diff(c*A, t) == c*diff(A, t) -> proved
    \mathbf{a}\cdot(\mathbf{b}\times\mathbf{c}) = \det[\mathbf{b}\ \mathbf{a}\ \mathbf{c}] -> refuted
    let n in R3 :: [n]_\times^2 = n n^T + I, \quad \|n\| = 1 -> refuted
    let n in R3 :: [n]_\times^2 = n n^T - I, \quad \|n\| = 1 -> proved
    A \in GL_3(\mathbb{R}) :: \det(A)^2 > 0 -> proved
"""  # noqa: E501


@pytest.mark.parametrize("row", [row.strip() for row in ROWS.strip().splitlines()])
def test_verdict(row):
    text, verdict = row.rsplit(" -> ", 1)
    given, _, program = text.rpartition(" :: ")
    assert verdict_or_refusal(program, given) == verdict
