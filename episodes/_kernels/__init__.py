"""Compiling kernels with numba, and keeping their machine code."""
