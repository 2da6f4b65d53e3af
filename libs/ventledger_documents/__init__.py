"""A report's content, and its PDF and spreadsheet. Each format is imported only when needed."""
