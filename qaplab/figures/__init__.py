"""Drawing, without pyplot and its global state. Importing this package's modules loads matplotlib."""
