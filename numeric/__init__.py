"""Numbers: reference quadrature, float64 kernels, life data and inference."""
