"""Reading and writing: QAPLIB's formats, results, and spreadsheets."""
