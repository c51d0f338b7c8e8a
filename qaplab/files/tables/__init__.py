"""People's own files, in three steps: `cells`, the one of the `shapes` that fits best, and its `contents`."""
