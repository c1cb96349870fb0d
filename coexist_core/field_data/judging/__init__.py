"""From estimates to a verdict on each pair, how sure it is, and what the pair can bear."""
