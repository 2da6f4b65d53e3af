"""The page, the colours and the kinds of type. Lengths are in points."""

from typing import Literal, NamedTuple

PAGE_WIDTH, PAGE_HEIGHT = 612, 792
MARGIN = 54
WIDTH = PAGE_WIDTH - 2 * MARGIN

Colour = tuple[float, float, float]
BLACK: Colour = (0.09, 0.1, 0.12)
GREY: Colour = (0.34, 0.36, 0.39)
SILVER: Colour = (0.62, 0.64, 0.66)
HAIRLINE: Colour = (0.8, 0.81, 0.83)
SHADE: Colour = (0.92, 0.925, 0.93)
WHITE: Colour = (1, 1, 1)
ACCENT: Colour = (0.09, 0.26, 0.43)
MID_ACCENT: Colour = (0.29, 0.47, 0.65)
TINT: Colour = (0.91, 0.94, 0.97)

Face = Literal["Regular", "Semibold", "Courier"]


class Style(NamedTuple):
    size: float
    face: Face = "Regular"
    colour: Colour = BLACK

    @property
    def leading(self) -> float:
        return self.size * 1.3


TITLE = Style(25, "Semibold", ACCENT)
SUBTITLE = Style(13)
PLANT = Style(13, "Semibold")
HEADINGS = (Style(13.5, "Semibold", ACCENT), Style(11, "Semibold", ACCENT), Style(10, "Semibold"))
BODY = Style(10)
CAPTION = Style(9.5, "Semibold")
VALUE = Style(9)
LABEL = Style(9, colour=GREY)
SMALL = Style(7.5, colour=GREY)
