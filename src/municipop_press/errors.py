"""What a build has to tell whoever runs it."""

import logging

logger = logging.getLogger("municipop.press")  # notes at INFO, warnings at WARNING


class PressError(ValueError):
    """A fault in the book or its settings. The message names the place and the cure."""
