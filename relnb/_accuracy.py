"""How relnb says that a number may be less accurate than promised."""


class AccuracyWarning(UserWarning):
    """A result may miss its stated accuracy. The message gives the reason."""
