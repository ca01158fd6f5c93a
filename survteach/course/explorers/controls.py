"""The controls of an explorer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

_LOOK: dict[str, Any] = {"style": {"description_width": "initial"}, "layout": {"width": "26em"}}


def as_label(value: Any) -> str:
    """A control's value as the reader sees it.

    >>> as_label(2.0), as_label("gamma")
    ('2', 'gamma')
    """
    return value if isinstance(value, str) else f"{value:g}"


@dataclass(frozen=True)
class Control:
    """A labelled choice among `values`, which starts at `start`."""

    label: str
    values: Sequence[Any]
    start: Any
    slides: bool

    def __post_init__(self) -> None:
        if self.start not in self.values:
            raise ValueError(
                f"{self.label} starts at {self.start!r}, which is not among its values."
            )

    def widget(self) -> Any:
        """A slider or a drop-down menu."""
        import ipywidgets

        options = [(as_label(value), value) for value in self.values]
        kind = ipywidgets.SelectionSlider if self.slides else ipywidgets.Dropdown
        return kind(options=options, value=self.start, description=self.label, **_LOOK)


def slider(label: str, low: float, high: float, step: float, start: float) -> Control:
    """A slider in equal steps.

    >>> slider("Share", 0, 0.3, 0.1, start=0.1).values
    [0.0, 0.1, 0.2, 0.3]
    """
    return notches(
        label,
        np.round(np.arange(low, high + step / 2, step), 10).astype(type(low + step)).tolist(),
        start,
    )


def notches(label: str, values: Sequence[Any], start: Any) -> Control:
    """A slider over any listed values.

    >>> notches("Sample size", [10, 100, 1000], start=100).start
    100
    """
    return Control(label, list(values), start, slides=True)


def menu(label: str, values: Sequence[Any]) -> Control:
    """A drop-down menu that starts at its first value.

    >>> menu("Family", ["weibull", "gamma"]).start
    'weibull'
    """
    return Control(label, list(values), values[0], slides=False)


def live_picture(alt: str, png: bytes = b"", **layout: str) -> Any:
    """The picture that controls redraw, with `alt` as its tooltip."""
    import ipywidgets
    import traitlets

    image = ipywidgets.Image(value=png, layout={"max_width": "100%", **layout})
    if image.has_trait("tooltip"):  # not in ipywidgets 7, which Colab has
        # To set a tooltip the browser reads the widget's description. An Image comes without one,
        # and would show a JavaScript error in place of the picture.
        image.add_traits(description=traitlets.Unicode("").tag(sync=True))
        image.tooltip = alt
    return image
