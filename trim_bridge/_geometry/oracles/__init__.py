"""Vertex oracles: from a direction to the vertex of a polytope that is least in that direction."""
