"""A slider over figures that are drawn beforehand, so that moving it needs no Python."""

import base64
import html
import io
import numbers
import re
from collections.abc import Callable, Iterable
from typing import TypeVar

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from ._output import MATHEMATICS, as_text, results_folder, say, show

Value = TypeVar("Value")

# The handler is an attribute, because that runs both in a page and in a notebook's output.
ON_INPUT = """
const frames = this.closest('.rsscore-slider').querySelectorAll('img');
frames.forEach((frame, i) => frame.style.display = i == this.value ? 'block' : 'none');
this.ariaValueText = this.nextElementSibling.textContent = frames[this.value].dataset.value;
"""


def slider(
    draw: Callable[[Value], object],
    values: Iterable[Value],
    *,
    label: str,
    alt: str,
    caption: str,
    start: Value | None = None,
) -> None:
    """Show a figure with a slider, which steps through frames that are all drawn now.

    Parameters
    ----------
    draw : callable
        ``draw(value)`` draws one Matplotlib figure and returns it, or one of its axes.
        Give every frame the same axis limits, so that only the data move.
    values : iterable
        The slider's positions, from left to right. About ten is a good number.
    label, caption : str
        Plain text, with any mathematics between dollar signs. `label` names the value.
    alt : str
        Plain text that describes the figure to a reader who cannot see it.
    start : optional
        The value that is shown first, and the only one in print. By default, the first.
    """
    for name, text in {"label": label, "alt": alt, "caption": caption}.items():
        if not isinstance(text, str) or not text.strip():
            raise ValueError(f"{name}={text!r} says nothing; give it a few words of text.")
    values = list(values)
    if len(values) < 2:
        raise ValueError(f"values={values} is too short; a slider needs two or more.")
    names = [_name(value) for value in values]
    if start is not None and _name(start) not in names:
        raise ValueError(f"start={start!r} is not one of the values: {', '.join(names)}.")
    first = 0 if start is None else names.index(_name(start))
    frames = [_frame(draw, value) for value in values]
    forms = {
        "text/html": _html(frames, names, first, label, alt),
        "image/png": frames[first],
        "text/plain": f"<Slider over {label}: {', '.join(names)}>",
    }
    show(forms, raw=True, metadata={"rsscore": "slider"})
    if results_folder() is None:
        say(f"*{_markdown(caption)}*")
    else:
        still = f"Shown here for {_markdown(label)} = {as_text(names[first])}."
        say(f"{_markdown(caption)}\n\n:::{{only}} latex\n{still}\n:::")


def _name(value: object) -> str:
    """Write a value without the rounding errors of a grid: 0.3, not 0.30000000000000004."""
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        short, long = f"{float(value):z.9g}", f"{float(value):z.13g}"
        return short if short == long else f"{float(value):z.6g}"
    return str(value)


def _frame(draw: Callable[[Value], object], value: Value) -> str:
    """Draw one figure, and return it as a PNG in base 64."""
    drawn = draw(value)
    figure = getattr(drawn, "figure", None)
    if not isinstance(figure, Figure):
        kind = type(drawn).__name__
        raise ValueError(f"draw({value!r}) returned {kind}; it must return its figure.")
    image = io.BytesIO()
    figure.savefig(image, format="png", facecolor="white")
    plt.close(figure)
    return base64.b64encode(image.getvalue()).decode()


def _markdown(text: str) -> str:
    """Escape the text, and keep the mathematics."""
    parts = MATHEMATICS.split(" ".join(text.split()))
    parts[::2] = [" ".join(map(as_text, words.split(" "))) for words in parts[::2]]
    written = "$".join(parts)
    return re.sub(r"^(\d*)([-+.:%()])", r"\1\\\2", written)  # Not the start of a list.


def _html(frames: list[str], names: list[str], first: int, label: str, alt: str) -> str:
    images = [
        f'<img src="data:image/png;base64,{frame}" data-value="{html.escape(name)}" '
        f'alt="{html.escape(f"{alt} ({name})")}" '
        f'style="display: {"block" if i == first else "none"}; max-width: 100%; margin: auto">'
        for i, (frame, name) in enumerate(zip(frames, names, strict=True))
    ]
    words = [
        rf'<span class="math">\({html.escape(part)}\)</span>'
        if i % 2
        else f'<span class="tex2jax_ignore mathjax_ignore">{html.escape(part)}</span>'
        for i, part in enumerate(MATHEMATICS.split(label))
    ]
    name = html.escape(names[first])
    spoken = html.escape(MATHEMATICS.sub(lambda found: found[1].replace("\\", ""), label))
    return f"""<div class="rsscore-slider">{"".join(images)}
<label style="display: flex; flex-wrap: wrap; gap: 0 0.8em; align-items: center;
  justify-content: center; margin: 0.4em 0">
<span>{"".join(words)}</span>
<input type="range" min="0" max="{len(frames) - 1}" value="{first}" autocomplete="off"
  aria-label="{spoken}" aria-valuetext="{name}" data-lm-suppress-shortcuts="true"
  style="flex: 0 1 14em; height: 2em" oninput="{ON_INPUT}">
<output class="tex2jax_ignore mathjax_ignore"
  style="min-width: {max(map(len, names)) + 1}ch; text-align: left">{name}</output>
</label></div>"""
