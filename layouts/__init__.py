"""Pages, controls and figures: a result goes in and a picture comes out. No science."""
