"""Process vents under part 60."""
