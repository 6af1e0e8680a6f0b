import numpy as np
import pytest
from oracles import uniform

from sdls_core import plots


def test_a_spectrum_shows_a_tiny_negative_eigenvalue_beside_a_huge_one():
    figure = plots.spectrum([-0.001, *np.linspace(0.1, 2, 2000), 50])
    low, high = figure.layout.yaxis.range
    assert -figure.data[1].y[0] > 0.08 * (high - low)
    assert (figure.data[0].customdata.max(), len(figure.data[0].x) < 500) == (50, True)


def test_a_large_heatmap_is_an_overview_that_keeps_the_extremes():
    M = 0.1 * uniform(1000)
    M[3, 777], M[555, 20] = -0.9, 0.8
    figure = plots.heatmap(M)
    assert (figure.data[0].z.min(), figure.data[0].z.max()) == pytest.approx((-0.9, 0.8))
    assert len(figure.to_json()) < 200_000
