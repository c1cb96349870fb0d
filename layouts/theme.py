"""The plots' colours. The species' pair is from Okabe & Ito's set for colour-blind readers."""

INK = "#1c2530"
MUTED = "#5a6675"
GRID = "#e7eaee"
PAPER = "#ffffff"
FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif"

SPECIES = {1: "#0072b2", 2: "#d55e00"}
DASH = {1: "solid", 2: "dash"}
"""The second cue, for print and for readers who cannot use the colour."""
BOTH = "#00875f"
ACCENT = "#8e3b9c"
HATCH = "rgba(150,158,170,0.75)"
GHOST = "rgba(90,102,117,0.35)"
"""A pinned scenario."""

TINT = {"species1": "#dcebf6", "species2": "#fbe6d6", "both": "#dcf1e4", "neither": "#e4e5e8"}
"""The ground on which each fate is shown."""

FREQUENCY_SCALE = ("#d55e00", "#e3a23c", "#58b98c", "#2a9bb5", "#0072b2")
"""From all species 2, through an even mixture, to all species 1."""
THRESHOLD_SCALE = ("#f7f7f8", "#a3a9b3")
PROBABILITY_SCALE = (
    "#fcfdbf",
    "#fec287",
    "#fb8761",
    "#e55064",
    "#b5367a",
    "#812581",
    "#4f127b",
    "#1c1044",
)
"""Magma (Smith & van der Walt), reversed: darker is likelier."""
SERIES = ("#dd8a2e", "#d0405f", "#812581", "#1c1044")


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
