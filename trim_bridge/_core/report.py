"""What the library has to say while it works. It goes to the logger ``trim_bridge``, silent by default."""

import logging

logger = logging.getLogger("trim_bridge")
note = logger.info  # what every user should read
detail = logger.debug  # what -v adds
