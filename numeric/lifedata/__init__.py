"""Life data: the type, the reader of engineers' files, and the nonparametric estimate."""
