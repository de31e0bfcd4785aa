"""The geometry of supports: hulls, faces, normal fans of Minkowski sums, and mixed volumes."""
