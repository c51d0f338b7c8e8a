"""Problems by name or by seed: the catalogue, the generators and the QAPLIB cache."""
