"""Every claim of every verdict, against simulation that shares no code with the engine."""
