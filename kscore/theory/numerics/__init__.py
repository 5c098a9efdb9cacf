"""Quadrature and Fourier synthesis, which know no physics."""
