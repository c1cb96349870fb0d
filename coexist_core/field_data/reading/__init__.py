"""From files to estimates: sheets, then tables, then records, joined by name."""
