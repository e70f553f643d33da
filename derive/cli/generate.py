"""`derive PARENT`."""

HELP = ""


def generate() -> int:
    raise NotImplementedError
