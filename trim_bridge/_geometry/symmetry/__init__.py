"""The symmetries of an input, as permutations of the coordinates of its polytope."""
