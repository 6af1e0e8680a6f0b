"""One file a cone. `cone.py` lists them and describes a product K; `product.py` projects onto it."""

from .base import Projection
from .columns import DENSE_ORDER, Columns
from .cone import KINDS, Cone, Part, as_cone, parts
from .product import LinearisedProduct, Product, join_complex, project, require_declared
from .semidefinite import clipping_slopes

__all__ = [
    "DENSE_ORDER",
    "KINDS",
    "Columns",
    "Cone",
    "LinearisedProduct",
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
