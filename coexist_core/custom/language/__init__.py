"""From typed text to formulas. The text is parsed, and never given to a compiler of source code."""
