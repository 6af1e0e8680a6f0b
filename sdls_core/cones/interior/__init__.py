"""Points x and s strictly inside a cone, for following the central path. One file a cone; `product.py` lists them."""

from .base import Move
from .product import ProductPair, has_pairs

__all__ = ["Move", "ProductPair", "has_pairs"]
