"""Results in, Plotly figures out. Every figure in the app, the notebooks and the report is one call here."""

from .lessons_plane import alternating, dual_race, dual_slope, plane_cone, sliding_plane
from .lessons_space import elliptope, space_cone, space_spectrum
from .matrices import heatmap
from .runs import certificate, compare_runs, cone_strip, convergence, spectrum, sweep_map

__all__ = [
    "alternating",
    "certificate",
    "compare_runs",
    "cone_strip",
    "convergence",
    "dual_race",
    "dual_slope",
    "elliptope",
    "heatmap",
    "plane_cone",
    "sliding_plane",
    "space_cone",
    "space_spectrum",
    "spectrum",
    "sweep_map",
]
