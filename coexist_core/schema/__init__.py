"""What a link can say: fields, scenarios, axes and display settings."""
