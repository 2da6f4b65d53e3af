"""40 CFR part 60: standards of performance for new stationary sources."""
