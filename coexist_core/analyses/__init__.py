"""What any model can be asked, and the shapes of the answers."""
