from .batch import calibrate_units as calibrate_units
