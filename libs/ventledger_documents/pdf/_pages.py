"""Deals strips onto pages."""

from collections.abc import Iterator, Sequence

from ventledger_documents.pdf._ink import Strip, height_of

Page = list[tuple[float, Strip]]
"""Strips, each with the distance of its top from the top of the paper."""


def paginate(strips: Sequence[Strip], top: float, bottom: float) -> list[Page]:
    pages: list[Page] = []
    y = bottom
    for group in _groups(strips, bottom - top):
        space = group[0].space_above
        if not pages or y + height_of(group) > bottom:
            pages.append([])
            y, space = top, 0
            if height_of(repeat := group[0].if_first) + height_of(group) <= bottom - top:
                group = [*repeat, *group]
        for index, strip in enumerate(group):
            y += strip.space_above if index else space
            pages[-1].append((y, strip))
            y += strip.height
    return pages


def _groups(strips: Sequence[Strip], room: float) -> Iterator[list[Strip]]:
    """Strips that stay together, as far as one page can hold them."""
    group: list[Strip] = []
    for strip in strips:
        if group and (not group[-1].keep_with_next or height_of([*group, strip]) > room):
            yield group
            group = []
        group.append(strip)
    if group:
        yield group
