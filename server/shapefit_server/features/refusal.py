"""How a feature says no."""


class RefusalError(Exception):
    """What the user asked for cannot be done. The text is shown to them, and says why."""
