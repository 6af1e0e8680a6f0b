"""One file a cone. `cone.py` describes a product K of them and `product.py` projects onto it."""
