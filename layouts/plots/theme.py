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

TINT = {
    "species1": "#dcebf6",
    "species2": "#fbe6d6",
    "both": "#dcf1e4",
    "neither": "#e4e5e8",
    "unbounded": "#d9b8e2",
    "undecided": "#a3abb6",
}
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
SERIES = ("#dd8a2e", "#d0405f", "#8a2a8a", "#24155a")

DARK = {
    INK: "#e6eaef",
    MUTED: "#a6b0bd",
    GRID: "#313a46",
    PAPER: "#1b222b",
    SPECIES[1]: "#4fb0ea",
    SPECIES[2]: "#f28a3a",
    BOTH: "#3ec497",
    ACCENT: "#d592e4",
    **dict(zip(TINT.values(), ("#1d3a52", "#4a301d", "#1d3b2f", "#30353d"), strict=False)),
    **dict(zip(THRESHOLD_SCALE, ("#232a33", "#6b7482"), strict=True)),
    **dict(zip(SERIES[1:], ("#f0708c", "#c77dd6", "#c3c0ff"), strict=True)),
    # The flat colours of the maps, and the cloud of the self-limitation page.
    "#f0f1f3": "#2a313b",
    "#b9d8ee": "#28557a",
    "#f7cdb0": "#74441f",
    "#c9b6e4": "#5b4785",
    "#b5e0c6": "#27553f",
    "#9ad3b8": "#2c6b52",
    "#a3abb6": "#6b7482",
    "#c2255c": "#ff7fa8",
    "#f7f1f9": "#262333",
    "#d9b8e2": "#573a66",
}
"""What the browser draws in place of each colour in the dark theme. The scales of probability and
time stay as they are, so that a colour means the same in both themes."""


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
