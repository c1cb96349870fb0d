"""The /data page: from tables of field estimates to a verdict on each pair."""
