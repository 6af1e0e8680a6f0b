import re

import cvxpy as cp
import numpy as np
import pytest
from oracles import PAPER, TIGHT
from scipy import sparse

from sdls_core import Cone, InputError, project, sdls
from sdls_core.problems import (
    GALLERY,
    TEMPLATES,
    EquationError,
    Rows,
    TemplateValues,
    fits_as_text,
    from_templates,
    read_equations,
    rewrite_equations,
    write_equations,
)

VECTOR, MATRIX, HERMITIAN = Cone(f=3), Cone(s=[3]), Cone(s=[2], scomplex=[1])
MIXED = Cone(f=1, l=2, q=[3], r=[3], s=[2, 3])
COMPLEX = Cone(f=2, q=[3], s=[2, 3, 1], scomplex=[2], xcomplex=[1, 4])


def solved(text, c, **K):
    A, b, complex_rows = read_equations(text, Cone(**K))
    x, _, info = sdls(A, b, c, K | {"ycomplex": complex_rows}, {"method": "newton", "eps": 1e-10, "fid": 0})
    assert info.status == "solved"
    return x


def as_text(rows, K):
    return "\n".join(write_equations(rows, K))


@pytest.mark.parametrize(
    ("text", "row", "total"),
    [
        ("x[1] + 2 x[3] = 4", [1, 0, 2], 4),
        ("2x[1]-3*x[2]==x[3]*2+1", [2, -3, -2], 1),
        ("4 = x[1] + 1", [-1, 0, 0], -3),
        ("x[1] + x[1] - -x[2] = +2", [2, 1, 0], 2),
        ("1/2 x[1] + x[2]/4 = 3/4", [0.5, 0.25, 0], 0.75),
        ("1/2(x[1] + x[2]) = 1", [0.5, 0.5, 0], 1),
        ("2(x[1] - (x[2] - 3)) = -(x[3])(2)", [2, -2, 2], -6),
        ("1e-3x[1] + .5E+1 x[2] = 2.e2", [0.001, 5, 0], 200),
        ("−2×x[1] – 3·x[2] = 1e−2 ÷ 2", [-2, -3, 0], 0.005),
        ("-2^2 x[1] + 10**-1 x[2] = sqrt(9)", [-4, 0.1, 0], 3),
        ("sum(x) - x(2) = 1", [1, 0, 1], 1),
        ("\tx [ 1 ]\u00a0= 1  # and not x[2] <= 3", [1, 0, 0], 1),
        ("0.1 x[1] + 0.2 x[1] - 0.3 x[1] + x[2] = 0", [0, 1, 0], 0),
        ("0 = 1", [0, 0, 0], 1),
        ("-" * 5001 + "x[1] = 1", [-1, 0, 0], 1),
        (" + ".join(["x[2]"] * 5000) + " = 1", [0, 5000, 0], 1),
        ("1/2(" * 40 + "x[1]" + ")" * 40 + " = 0", [0.5**40, 0, 0], 0),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_line_is_read_as_a_mathematician_reads_it(text, row, total):
    A, b, complex_rows = read_equations(text, VECTOR)
    assert (A.toarray().tolist(), b.tolist(), complex_rows) == ([row], [total], ())
    assert A.dtype == b.dtype == float


def test_blank_lines_and_comments_make_no_rows_but_count_as_lines():
    assert read_equations("\n # nothing\n", VECTOR).A.shape == (0, 3)
    assert read_equations("# two\r\nx[1] = 1\r\n\r\nx[2] = 2\n", VECTOR).b.tolist() == [1, 2]
    with pytest.raises(EquationError, match="^Line 4, column 10: ") as caught:
        read_equations("# one\nx[1] = 1\n\nx[1] + x[4] = 2", VECTOR)
    assert caught.value.excerpt == "x[1] + x[4] = 2\n         ^"


def test_a_cell_is_shared_between_its_two_entries():
    for text in ("X[1,2] = 0.3", "X[2,1] = 0.3", "X1(1, 2) = 0.3", "x[2] = 0.3", "X[1,2] + X[2,1] = 0.3 + X[1,2]"):
        assert read_equations(text, MATRIX).A.toarray().tolist() == [[0, 0.5, 0, 0.5, 0, 0, 0, 0, 0]]
    X = solved("X[1,2] = 0.3\ntrace(X) = 1", PAPER, s=[3]).reshape(3, 3)
    assert (X[0, 1], X[1, 0], X.trace()) == pytest.approx((0.3, 0.3, 1))


def test_equations_across_all_cones_give_clarabels_answer():
    c = np.random.default_rng(0).normal(size=MIXED.size)
    text = "x[1] + 2 x[3] = 4\nX2[1,3] = 0.3 - X1[2,1]\ntr(X1) = 2 trace(X2) - x[4]\nsum(X2) = x[7] + 1"
    v, X1, X2 = cp.Variable(9), cp.Variable((2, 2), PSD=True), cp.Variable((3, 3), PSD=True)
    x = cp.hstack([v, cp.vec(X1, order="F"), cp.vec(X2, order="F")])
    cones = [v[1:3] >= 0, cp.SOC(v[3], v[4:6]), cp.quad_over_lin(v[8], v[6]) <= 2 * v[7]]
    equations = [
        v[0] + 2 * v[2] == 4,
        X2[0, 2] == 0.3 - X1[1, 0],
        cp.trace(X1) == 2 * cp.trace(X2) - v[3],
        cp.sum(X2) == v[6] + 1,
    ]
    cp.Problem(cp.Minimize(cp.norm(x - c)), cones + equations).solve(**TIGHT)
    assert solved(text, c, f=1, l=2, q=[3], r=[3], s=[2, 3]) == pytest.approx(x.value, abs=1e-5)


def test_a_complex_equation_binds_both_parts_and_re_or_im_only_one():
    C = np.array([[1, 0.1 + 0.2j], [0.1 - 0.2j, 1]])
    for text, expected in {
        "X[1,2] = 0.3 + 0.4i": 0.3 + 0.4j,
        "X[2,1] = 0.3 + 0.4j": 0.3 - 0.4j,
        "X[1,2] = 0.3": 0.3,
        "i X[1,2] = 0.5": -0.5j,
        "Re(X[1,2]) = 0.3": 0.3 + 0.2j,
        "Im(X[1,2]) = -0.4": 0.1 - 0.4j,
        "imag((1 + i) X[1,2]) = 0.5": 0.2 + 0.3j,
    }.items():
        X = solved(text, C, s=[2], scomplex=[1]).reshape(2, 2, order="F")
        assert (X[0, 1], X[1, 0]) == pytest.approx((expected, np.conj(expected))), text
    assert read_equations("trace(X) = 1\nX[1,2] = 0", HERMITIAN).complex_rows == (2,)
    assert solved("x[1] + i x[2] = 1 + 3i\nx[2] = 1", [0, 0], f=2, xcomplex=[1]) == pytest.approx([1 + 2j, 1])


@pytest.mark.parametrize(
    "sign", [*"<>≤≥≠⩽≧⪰≻", "<=", ">=", "=<", "=>", "!=", "~=", "/=", "<>", "<<", ">>", "\\le", "\\geq", "\\neq"]
)
def test_an_inequality_is_refused_with_what_is_offered(sign):
    for text, column in ((f"x[1] {sign} 1", 6), (f"x[1] = 1 {sign} x[2]", 10), (f"y[9] {sign} ?", 6)):
        said = f'^Line 1, column {column}: "{re.escape(sign)}" makes this an inequality. Only equations.*nonnegative'
        with pytest.raises(EquationError, match=said):
            read_equations(text, VECTOR)


# Each mistake is at the ▸.
MISTAKES = [
    (VECTOR, "x[▸0] = 1", "count from 1"),
    (VECTOR, "x[▸4] = 1", "x has 3 entries"),
    (VECTOR, "x[▸" + "9" * 5000 + "] = 1", "x has 3 entries"),
    (VECTOR, "x[▸-1] = 1", "whole number"),
    (VECTOR, "x[▸1.5] = 1", "whole number"),
    (VECTOR, "x[1▸:2] = 1", "each entry"),
    (VECTOR, "x[1,▸2] = 1", "one position"),
    (VECTOR, "▸x = 1", "needs a position"),
    (VECTOR, "▸x1 = 1", "as in x[1]"),
    (VECTOR, "▸X[1,1] = 1", "K has none"),
    (VECTOR, "trace(▸x) = 1", "no trace"),
    (VECTOR, "x[1] + 2▸", 'no "="'),
    (VECTOR, "x[1] =▸", "missing"),
    (VECTOR, "▸= 1", "missing"),
    (VECTOR, "x[1] +▸= 1", "missing"),
    (VECTOR, "x[1] = x[2] ▸= 1", "one equation a line"),
    (VECTOR, "x[1] = 1▸; x[2] = 1", "one equation a line"),
    (VECTOR, "x[1] = 0▸,3", "with a point"),
    (VECTOR, "0▸,5 x[1] = 1", "with a point"),
    (VECTOR, "x[1] = (1▸,000)", "without a separator"),
    (VECTOR, "x[1] = 1 ▸000", "without spaces"),
    (VECTOR, "x[1] = 1 ▸1/2", "nothing between"),
    (VECTOR, "x[1] = 1.2▸.3", "nothing between"),
    (VECTOR, "x[1] = 30▸%", "0.3"),
    (VECTOR, "x[1] = 2▸e", "not a known name"),
    (VECTOR, "x[1] = 1/2▸i", "Add brackets"),
    (VECTOR, "x[1] = 6/2▸(1 + 2)", "Add brackets"),
    (VECTOR, "x[1] = 2^3▸^2", "Add brackets"),
    (VECTOR, "x[1] ▸x[2] = 1", "multiplies two unknowns"),
    (VECTOR, "x[1] * 2 * ▸(1 + x[1]) = 1", "multiplies two unknowns"),
    (VECTOR, "1/▸x[1] = 1", "divides by an unknown"),
    (VECTOR, "x[1]▸^2 = 1", "not linear"),
    (VECTOR, "2▸**x[1] = 1", "not linear"),
    (VECTOR, "x[1]▸² = 1", "not linear"),
    (VECTOR, "▸sqrt(x[1]) = 1", "not linear"),
    (VECTOR, "▸abs(x[1]) = 1", "not linear"),
    (VECTOR, "x[1] = 1/▸(2 - 2)", "by zero"),
    (VECTOR, "x[1] = 0▸^-1", "by zero"),
    (VECTOR, "x[1] = ▸sqrt(-1)", "negative"),
    (VECTOR, "x[1] = ▸nan", "not a finite"),
    (VECTOR, "x[1] = ▸1e999", "too large"),
    (VECTOR, "x[1] = ▸1e-999", "too small"),
    (VECTOR, "x[1] = 1e60 * ▸1e60", "too large"),
    (VECTOR, "x[1] = 1e-200 * ▸1e-200", "too small"),
    (VECTOR, "x[1] = 9^▸999999", "too large"),
    (VECTOR, "▸(x[1] = 1", "never closed"),
    (VECTOR, "x▸[1 = 1", "never closed"),
    (VECTOR, "x[1]▸) = 1", "partner"),
    (VECTOR, "(" * 40 + "▸" + "(" * 5000 + "x[1] = 1", "nested"),
    (VECTOR, "x[1] = 1" + " " * 199_992 + "▸ ", "beyond 200,000"),
    (VECTOR, "x[1] =▸\u200b1", "zero width space"),
    (VECTOR, "▸\ufeffx[1] = 1", "Delete it"),
    (VECTOR, "▸х[1] = 1", "cyrillic"),
    (VECTOR, "x[1] = ▸٣", "arabic"),
    (VECTOR, "x[1] = ▸__import__('os')", "no meaning"),
    (VECTOR, "x[1] ▸= 2i", "cannot equal a complex"),
    (MATRIX, "X[1,▸4] = 1", "X is 3×3"),
    (MATRIX, "X[▸0,1] = 1", "count from 1"),
    (MATRIX, "▸X[1][2] = 1", "a row and a column"),
    (MATRIX, "▸X12 = 1", "X[1,2]"),
    (MATRIX, "▸diag(X) = 1", "template"),
    (MATRIX, "trace(▸X X) = 1", "one name"),
    (MIXED, "▸X[1,2] = 1", "X1 and X2"),
    (MIXED, "trace(▸X3) = 1", 'no "X3"'),
    (MIXED, "X1[▸3,3] = 1", "X1 is 2×2"),
    (HERMITIAN, "Re(X[1,2]) + X[2,1] ▸= 1", "two equations"),
    (Cone(s=[2000]), "sum(▸X) = 1", "200,000 terms"),
]


@pytest.mark.parametrize(("K", "marked", "words"), MISTAKES, ids=[marked[:24] for _, marked, _ in MISTAKES])
def test_a_mistake_is_refused_with_its_place_and_a_cure(K, marked, words):
    with pytest.raises(EquationError) as caught:
        read_equations(marked.replace("▸", ""), K)
    error = caught.value
    assert str(error).startswith(f"Line 1, column {marked.index('▸') + 1}: ")
    assert words in str(error)
    assert error.message.cure
    assert len(str(error)) < 300


def random_expression(rng, depth, linear):
    """Text that is both ours and Python's."""
    if depth == 0:
        return f"x[{rng.integers(1, 4)}]" if linear else str(rng.choice(["2", "0.25", "3e-1", "7"]))
    one, other, number = (random_expression(rng, depth - 1, each) for each in (linear, linear, False))
    forms = [f"{one} + {other}", f"{one} - {number}", f"-({one})", f"({number}) * {one}", f"({one}) / 4 * 3", one]
    return forms[rng.integers(len(forms))]


def test_random_arithmetic_agrees_with_pythons():
    rng = np.random.default_rng(0)
    for _ in range(200):
        left, right, x = random_expression(rng, 4, True), random_expression(rng, 2, True), rng.normal(size=3)
        A, b, _ = read_equations(f"{left} = {right}", VECTOR)
        assert A @ x - b == pytest.approx(eval(f"({left}) - ({right})", {"x": [None, *x]}), abs=1e-9)


def test_a_damaged_line_is_read_or_refused_and_nothing_else():
    rng, refused = np.random.default_rng(0), 0
    pieces = [*"xX12[](),=+-*/^.ei #\n0", "Re", "Im(", "trace", "sum(", "sqrt", "1e99", "1e-300", "X2[1,2]"]
    for _ in range(3000):
        text = list("2 Re(x[1]) - trace(X1)/3 = (1e2 - Im(X2[1,3])) * 2^2")
        for at in rng.integers(len(text), size=rng.integers(1, 4)):
            text[at] = rng.choice(["", text[at] + rng.choice(pieces), rng.choice(pieces)])
        try:
            A, b, _ = read_equations("".join(text), COMPLEX)
            assert np.isfinite([*A.data, *b]).all()
        except EquationError:
            refused += 1
    assert 1500 < refused < 2950


@pytest.mark.parametrize("name", GALLERY)
def test_a_gallery_problem_reads_back_exactly(name):
    A, b, _, K = GALLERY[name].problem
    assert fits_as_text(Rows(A, b))
    back = read_equations(as_text(Rows(A, b), K), K)
    assert np.array_equal(back.A.toarray(), sparse.csr_array(A).toarray())
    assert (back.b.tolist(), back.complex_rows) == (b.tolist(), ())


def residuals(rows, x):
    """What each row binds."""
    r = rows.A @ x - rows.b
    return np.where(np.isin(np.arange(1, len(r) + 1), rows.complex_rows), r, r.real)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("K", [Cone(l=6), MATRIX, MIXED, COMPLEX], ids=["vector", "matrix", "mixed", "complex"])
def test_random_rows_read_back_as_the_same_constraints(K, seed):
    rng = np.random.default_rng(seed)

    def draw(*shape):
        parts = rng.choice([0, 0, 1, -1, 1 / 3, -2.5e-7, 1e22 if seed % 2 else 10], (2, *shape))
        return parts[0] + 1j * parts[1] if K is COMPLEX else parts[0]

    rows = Rows(draw(5, K.size), draw(5), (2, 3) if K is COMPLEX else ())
    text = as_text(rows, K)
    back = read_equations(text, K)
    assert as_text(back, K) == text
    x = project(rng.normal(size=K.size) + (1j * rng.normal(size=K.size) if K is COMPLEX else 0), K)
    assert (abs(residuals(back, x) - residuals(rows, x)) <= 1e-13 * abs(rows.A).sum(axis=1)).all()


def test_templates_are_written_as_people_would():
    def written(name, K, **values):
        return write_equations(Rows(*from_templates([name], K, TemplateValues(**values))), K)

    assert {name: written(name, Cone(s=[2]), trace=2, entry=3, value=0.5) for name in TEMPLATES} == {
        "Unit diagonal": ["X[1,1] = 1", "X[2,2] = 1"],
        "Fixed trace": ["trace(X) = 2"],
        "Sum to one": ["trace(X) + 2 X[1,2] = 1"],
        "Fix an entry": ["X[1,2] = 0.5"],
        "Toeplitz": ["X[1,1] - X[2,2] = 0"],
    }
    assert written("Sum to one", Cone(l=5)) == ["sum(x) = 1"]
    assert written("Fixed trace", Cone(l=1, s=[2, 2])) == ["trace(X1) = 1", "trace(X2) = 1"]
    assert written("Fix an entry", VECTOR, entry=3) == ["x[3] = 0"]
    with pytest.raises(InputError, match="entries 1 to 3"):
        written("Fix an entry", VECTOR, entry=4)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("x[1] = 0.5\nx[2] - x[3] = 0", "# mine\nx[1]=1/2  # half\n\nx[2] = x[3]\n"),
        ("x[1] = 7\nx[2] - x[3] = 0", "# mine\nx[1] = 7  # half\n\nx[2] = x[3]\n"),
        ("x[2] - x[3] = 0", "# mine\n# half\n\nx[2] = x[3]\n"),
        ("x[1] = 0.5\nx[2] - x[3] = 0\n0 = 0", "# mine\nx[1]=1/2  # half\n\nx[2] = x[3]\n0 = 0\n"),
        ("x[1] = 0.5\nx[3] = 1\nx[2] - x[3] = 0", "# mine\nx[1]=1/2  # half\n\nx[3] = 1\nx[2] = x[3]\n"),
        ("", "# mine\n# half\n\n"),
    ],
)
def test_changed_rows_rewrite_only_their_own_lines(rows, expected):
    typed = "# mine\nx[1]=1/2  # half\n\nx[2] = x[3]\n"
    assert rewrite_equations(typed, read_equations(rows, VECTOR), VECTOR) == expected
