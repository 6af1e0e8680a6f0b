"""Problems and computations made to be looked at: the gallery, constraint templates and the lessons."""
