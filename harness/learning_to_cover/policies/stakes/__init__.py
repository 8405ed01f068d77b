"""What an attempt costs and what a success gains. Policies see both only through `Stakes` and `Gain`."""
