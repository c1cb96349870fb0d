"""The static site: its build, and the bridge by which a browser runs the app's own Python."""
