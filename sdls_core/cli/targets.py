from .batch import is_folder as is_folder
