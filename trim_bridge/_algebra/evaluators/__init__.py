"""Evaluators: from values of all kept variables but one to the eliminant in that one, at many points at once."""
