"""What ``make sync`` and ``make preview`` call."""
