"""Cholesky factorizations, dense and sparse, and the check that one fits in memory."""
