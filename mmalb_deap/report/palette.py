"""Colours that readers with any common colour blindness can tell apart."""

INK = "#1c2530"
MUTED = "#5a6673"
RULE = "#d5dae0"
PAPER = "#f1f3f6"
ALARM = "#b3261e"
TINTS = ("#c3def0", "#68aad6", "#0b5a8f")

# Okabe and Ito's set, ordered so that neighbours differ in a grey print too.
MODEL_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#f0e442", "#cc79a7", "#4d4d4d", "#56b4e9", "#d55e00")


def model_colours(count: int) -> list[str]:
    """Past the colours that can be told apart, models run from dark to light in their order."""
    if count <= len(MODEL_COLOURS):
        return list(MODEL_COLOURS[:count])
    from matplotlib import colormaps, colors

    return [colors.to_hex(colormaps["cividis"](model / (count - 1))) for model in range(count)]


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on a `#rrggbb` colour."""
    red, green, blue = ((int(colour[at : at + 2], 16) / 255) ** 2.2 for at in (1, 3, 5))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.28 else "#ffffff"
