"""What the six lessons say. Their numbers are part of the page's address: keep the order."""

from collections.abc import Callable
from typing import Any, NamedTuple

from . import lesson_figures as figures


class Lesson(NamedTuple):
    title: str
    figure: Callable[[Any, Any], None]
    task: str
    notice: str
    formula: str
    question: str
    answer: str


LESSONS = [
    Lesson(
        "The nearest point in a cone",
        figures.plane,
        "Drag the orange point z once round the tip of the cone.",
        "The projection p and the remainder z − p always meet at a right angle. Inside the cone nothing remains; "
        "inside the polar cone nothing is kept.",
        r"z = p_K(z) + p_{K^\circ}(z), \qquad \langle p_K(z),\, p_{K^\circ}(z) \rangle = 0",
        "If z moves twice as far from the tip, what happens to p?",
        "It doubles too. A cone looks the same at every scale, so p(tz) = t·p(z) for every t ≥ 0.",
    ),
    Lesson(
        "Three cones in space",
        figures.space,
        "For each cone, move the point until one bar is negative, and then until all are.",
        "Projecting only clips the negative bars to zero. The 2×2 semidefinite matrices are the second-order cone, "
        "turned by 45°.",
        r"z = \sum_i \lambda_i e_i \quad\Longrightarrow\quad p(z) = \sum_i \max(\lambda_i, 0)\, e_i",
        "Why does the semidefinite picture plot √2·X₁₂ rather than X₁₂?",
        "X₁₂ stands twice in the matrix, so it counts twice in a squared distance. With the factor √2, distances and "
        "right angles in the picture are the true ones.",
    ),
    Lesson(
        "The elliptope: all 3×3 correlation matrices",
        figures.elliptope,
        "The paper's example lies just outside. Zoom in on its three repairs. Then set r₂₃ to −1 and compare again.",
        "All three repairs reach the surface, but only the nearest leaves the input along the surface's normal. "
        "Shrinking heads for the centre and moves every entry.",
        r"1 + 2\,r_{12}r_{13}r_{23} - r_{12}^2 - r_{13}^2 - r_{23}^2 \ge 0, \qquad |r_{ij}| \le 1",
        "The example has r₁₃ = 1. Which values of r₂₃ would make it valid?",
        "Only r₂₃ = r₁₂ = 0.5. Variables 1 and 3 are then the same, so they must correlate alike with variable 2. "
        "These matrices form a straight edge of the solid.",
    ),
    Lesson(
        "Some point is not the nearest point",
        figures.alternating,
        "Reset, then step. Each round projects onto the cone and back onto the cutting plane, which is the page.",
        "Both paths agree for one round. Plain alternation then settles for the first valid point it meets. "
        "Dykstra's method adds back what the cone took away last time, and ends at the nearest.",
        r"x_k = p(c + A^\top y_k), \qquad y_{k+1} = y_k - (AA^\top)^{-1}(Ax_k - b)",
        "The formula is Dykstra's method in disguise. Which well-known method is it?",
        "Gradient descent. Axₖ − b is the gradient of the dual function of the next lesson, and here AAᵀ = 1. "
        "Any faster way to minimise that function is a faster way to project.",
    ),
    Lesson(
        "The dual: one smooth bowl",
        figures.dual,
        "Move y until x(y) lands on the green line. Then let three methods race on a problem with two multipliers.",
        "x(y) is always in K, and its distance from the line is the slope of f, so the bottom of the bowl solves "
        "the problem. In the race, gradient descent crawls, BFGS learns the curvature, and Newton knows it.",
        r"f(y) = \tfrac12 \|p(c + A^\top y)\|^2 - b^\top y, \qquad \nabla f(y) = A\,p(c + A^\top y) - b",
        "Why is f a straight line on the far left?",
        "There c + Aᵀy lies in the polar cone, so x(y) = 0 and f(y) = −bᵀy. The residual stays at −b.",
    ),
    Lesson(
        "When the plane only touches the cone",
        figures.tangent,
        "Slide the plane from 0.5 through 1 to 1.2. Go back to 1, and try eps and reg.",
        "Cutting, ‖y‖ settles. Touching, it runs away while the residual crawls. Missing, the residual stops falling "
        "and y becomes a proof of that. reg holds y back, and leaves a residual of reg·‖y‖.",
        r"f_{\mathrm{reg}}(y) = f(y) + \tfrac{\mathrm{reg}}{2}\|y\|^2, \qquad Ax - b = -\mathrm{reg}\cdot y",
        "When the plane touches and the residual is 10⁻⁸, about how wrong can x be?",
        "About 10⁻⁴. A line that cuts a unit circle to a depth ε leaves a chord of length about 2√(2ε), and x may be "
        "anywhere on it.",
    ),
]
