"""From a map to its equation modulo a prime, by linear algebra on the predicted Newton polytope."""
