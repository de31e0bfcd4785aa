"""The implicit equation: interpolation modulo primes, lifting to Q, and the checks."""
