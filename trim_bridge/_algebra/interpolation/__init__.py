"""From an evaluator to its polynomial modulo a prime, at a cost that follows the number of terms."""
