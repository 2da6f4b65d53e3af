"""Which subparts a text cites, and which of them a rule's outputs may."""

import re

_SECTIONS = {
    ("60", "A"): [7, 8, 11, *range(13, 20)],
    ("60", "VV"): range(480, 490),
    ("60", "DDD"): range(560, 567),
    ("60", "FFF"): range(580, 586),
    ("60", "GGG"): range(590, 594),
    ("60", "HHH"): range(600, 605),
    ("60", "III"): range(610, 619),
    ("60", "JJJ"): range(620, 626),
    ("60", "NNN"): range(660, 669),
    ("60", "QQQ"): range(690, 700),
    ("60", "RRR"): range(700, 709),
    ("63", "A"): range(6, 14),
    ("63", "F"): range(100, 110),
    ("63", "G"): range(110, 154),
    ("63", "H"): range(160, 185),
    ("63", "YY"): range(1100, 1115),
}
_SUBPART_OF = {
    f"{part}.{number}": f"{part} {subpart}"
    for (part, subpart), numbers in _SECTIONS.items()
    for number in numbers
}
_SECTION = re.compile(r"(CFR )?(?<![\d.,])(6[013]\.\d+)(\([a-z]\))?")
_NAME = re.compile(
    r"\b(?:[Ss]ubparts? ([B-Z]{1,3})a?|(III|NNN|RRR|FFF|HHH|DDD|JJJ|GGG|VV|HON|NSPS))\b"
)
_NAMED = {subpart: f"{part} {subpart}" for part, subpart in _SECTIONS}
_NAMED |= {"HON": "63 G", "NSPS": "60 A"}

OWN = {
    "nsps-iii": "60 III",
    "nsps-nnn": "60 NNN",
    "nsps-rrr": "60 RRR",
    "nsps-fff": "60 FFF",
    "nsps-hhh": "60 HHH",
    "nsps-ddd": "60 DDD",
    "nsps-jjj": "60 JJJ",
    "nsps-vv": "60 VV",
    "ggg": "60 GGG",  # A unit of `nsps-vv` that says `under: GGG`.
    "hon": "63 G",
}

# A subpart or a single section, with the paragraph that brings it to bear on the rule's sources.
REFERRED_TO = {rule: {"60 A": "60.1(a)"} for rule in OWN if rule.startswith("nsps-")}
REFERRED_TO["nsps-vv"] |= {"63.160": "63.160(b)(1) takes equipment out of part 60"}
REFERRED_TO["nsps-nnn"] |= {"60 DDD": "60.660(c)(2)"}
REFERRED_TO["nsps-rrr"] |= {"60 DDD": "60.700(c)(7)", "60 NNN": "60.700(c)(5)"}
REFERRED_TO["ggg"] = {"60 VV": "60.592(a), (d), (e)", "63.168": "60.592(b)(3)"}
REFERRED_TO["hon"] = {
    "63 F": "63.103(b)(1), (c)",
    "63 A": "63.103(a), (b)(3)(i); 63.113(a)(1)(i)",
    "63 H": "63.148(k)",
    "60.693": "Table 35, for an oil-water separator's floating roof",
}

# Not cited as requirements: a sibling's table is the evidence that a printed one is misprinted.
_EVIDENCE = re.compile(r"63\.1104 has -?\d|rows by Ys, as in 60\.704")
# The edition of the one implementation that VV and GGG share, and a phase of 63.168.
_NAMES = re.compile(r"subparts VV and GGG as amended|Phase III")


def strings_in(content):
    if isinstance(content, str):
        yield content
    elif isinstance(content, dict | list | tuple):
        for part in content.values() if isinstance(content, dict) else content:
            yield from strings_in(part)


def citations_in(text):
    """Each as it is written, with its subpart. A figure such as 60.86 is not one."""
    text = _NAMES.sub("", _EVIDENCE.sub("", text))
    for cfr, section, paragraph in _SECTION.findall(text):
        if section in _SUBPART_OF or cfr or paragraph:
            yield section, _SUBPART_OF.get(section)
    for match in _NAME.finditer(text):
        yield match[0], _NAMED.get(match[1] or match[2])


def foreign(content, *rules):
    """The citations, anywhere in it, that none of these rules has a reason for."""
    allowed = {name for rule in rules for name in (OWN[rule], *REFERRED_TO[rule])}
    return {
        written
        for text in set(strings_in(content))
        for written, subpart in citations_in(text)
        if allowed.isdisjoint((written, subpart))
    }
