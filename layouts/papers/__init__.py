"""The papers' figures, as a page and as a report."""
