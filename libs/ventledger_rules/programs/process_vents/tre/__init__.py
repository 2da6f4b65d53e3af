"""The total resource effectiveness (TRE) index value of a vent stream."""
