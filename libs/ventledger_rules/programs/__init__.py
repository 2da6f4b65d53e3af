"""The logic that several subparts share. Each subpart gives it its own terms."""
