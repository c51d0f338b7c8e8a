"""What the widgets are made of: controls, recordings, the host in a notebook, and stills."""
