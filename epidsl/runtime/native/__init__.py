"""Turns the plain Python of kernels and engines into machine code, by way of LLVM."""
