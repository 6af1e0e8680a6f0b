"""The mathematics under the routes: the task, eigenvalues, faces of the cone, and one file a search."""
