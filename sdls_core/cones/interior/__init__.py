"""Points x and s strictly inside a cone, for following the central path. One file a cone; `product.py` lists them."""

from .base import Move
from .linear import NonnegativePair
from .product import ProductPair, has_pairs
from .semidefinite import ScaledMatrices

__all__ = ["Move", "NonnegativePair", "ProductPair", "ScaledMatrices", "has_pairs"]
