"""Settings, cache, work limits and the HTTP API."""
