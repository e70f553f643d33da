"""Float64 kernels. A generated module gets a copy of each definition here that it needs.

So these files import only each other, the standard library, NumPy and `scipy.special`, and no two of them define the
same name. They assume that floating-point warnings are off: `Family` sees to that.
"""
