"""Takes a command line. Calls one public function, and gives its result as text, with an exit status.

Read main.py first.
"""

import signal

STOPS = (signal.SIGINT, signal.SIGTERM)
