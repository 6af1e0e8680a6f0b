"""One file a cone. `cone.py` lists them and describes a product K; `product.py` projects onto it."""

from .base import Projection
from .cone import KINDS, Cone, Part, as_cone, parts
from .product import Product, join_complex, project, require_declared
from .semidefinite import clipping_slopes

__all__ = [
    "KINDS",
    "Cone",
    "Part",
    "Product",
    "Projection",
    "as_cone",
    "clipping_slopes",
    "join_complex",
    "parts",
    "project",
    "require_declared",
]
