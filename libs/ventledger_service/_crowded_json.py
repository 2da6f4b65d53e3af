"""Once parsed, JSON of nothing but `{}` fills twenty times its size. It can be told beforehand."""

import numpy as np

_BLOCK = 1 << 18
_HARMLESS_BYTES = 1 << 16
_BYTES_A_BRACKET = 16


def is_crowded(text: bytes, *, bytes_a_comma: int = 6) -> bool:
    """Whether it has more parts than the shortest readings would, with a bracket and three commas.

    >>> is_crowded(b"[" + b"{}," * 50_000), is_crowded(b'"' + b"{}," * 50_000)
    (True, False)
    """
    counts = (_marks(text, in_texts=in_texts) for in_texts in (True, False))
    return len(text) > _HARMLESS_BYTES and all(
        brackets * _BYTES_A_BRACKET + commas * bytes_a_comma > len(text)
        for brackets, commas in counts
    )


def _marks(body: bytes, *, in_texts: bool) -> tuple[int, int]:
    r"""How many opening brackets, and how many commas. Leaving out the texts takes longer.

    >>> _marks(rb'[{"a": "[,\",", "b": "\\"}, 1]', in_texts=False)
    (2, 2)
    """
    if in_texts:
        return body.count(b"{") + body.count(b"["), body.count(b",")
    codes = np.frombuffer(body.replace(b"\\\\", b"").replace(b'\\"', b""), np.uint8)
    brackets, commas, is_open = 0, 0, False
    for start in range(0, len(codes), _BLOCK):
        block = codes[start : start + _BLOCK]
        is_text = np.logical_xor.accumulate(block == ord('"')) ^ is_open
        more = _marks(block[~is_text].tobytes(), in_texts=True)
        brackets, commas, is_open = brackets + more[0], commas + more[1], is_text[-1]
    return brackets, commas
