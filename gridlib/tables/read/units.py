"""Read the unit in a header or a title whole: its symbol, its factor, and what is left over."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

MEGAS = {"": 1e-6, "k": 1e-3, "M": 1.0, "G": 1e3, "T": 1e6}
PREFIXES = {
    "k": "kilo|k|千|キロ|к",
    "M": "m[eé]ga|m|兆|メガ|м",
    "G": "giga|g|吉|ギガ|г",
    "T": "t[eé]ra|t",
}
AN_HOUR = "hours?|hrs?|h|horas?|heures?|stunden?|uur|小?[时時]|アワー|ч|час|год"
# In "MW hour ahead" and "MW Hr 1", the hour is no part of the unit.
NAMED_HOUR = r"(?:h|hr|hour)[ _-]?(?:end|beg|ahead|av|mean|\d\d?(?![^\W_]))"
# A unit stands apart or starts a new hump ("LoadMW"). "EUR/MWh" and "kWh/year" are other things.
UNIT = re.compile(
    rf"(?:(?<![A-Za-zА-я/])(?<!per[ _])|(?<=[a-z])(?=[kKMGT]W)"
    r"|(?<=[A-Za-z])(?<![Pp]er)(?=[KMGT]w|kW|(?i:[kmg]wh)))"
    rf"(?i:(?P<prefix>{'|'.join(PREFIXES.values())})?(?:watts?|vatios?|w|瓦|ワット|вт)"
    rf"(?P<hours>(?:(?: ?[·⋅∙•・.*×_-] ?| )(?!{NAMED_HOUR}))?(?:{AN_HOUR}))?"
    r"(?(prefix)(?:el?|ac|dc|avg|m[eé]d)?)"
    rf"(?:(?: ?/ ?|[ _]per[ _])(?P<hourly>{AN_HOUR})|/(?:d|day|slot|interval|hh|\d+ ?min))?)"
    r"(?![A-Za-zА-я]|/[a-z])"
)
# A power times any other time, such as "MW-day" or "kWmin", is an energy that is only quoted.
OTHER_ENERGY = re.compile(
    r"(?:(?<![A-Za-z/])|(?=[kMGT]W))(?i:(?:[kmgt]w|(?:kilo|[mg][ei]ga|tera)?watt(?!s\b))"
    r"(?: ?[·⋅∙•・.*×_-] ?| )?"
    r"(?:(?:day|week|wk|month|year|yr|min|minute|sec|second|jour|día|año)s?|tage?|jahre?"
    r"|(?<![ _])(?:[dsa]|mo)|[日天年月分秒])(?![a-z]|[ _-]?(?:ahead|av|mean|\d)))"
)
FACTORS = {
    1e-1: "tenths",
    1e1: "tens|十",
    1e2: "hundreds?|百",
    1e3: "thousands?|ths|tsd|tausend|tusen|milliers?|miles de|migliaia|duizend|tys|tis|тыс|"
    "千|천|仟",
    1e4: "万|萬|만",
    1e5: "lakhs?",
    1e6: "millions?|millionen|millones|milioni|milhões|mio|mln|млн|백만",
    1e7: "crores?",
    1e8: "亿|億|억",
    1e9: "billions?|milliards?|milliarden|mrd|mld|млрд",
}
MULTIPLE = re.compile(
    r"(?i)(?:(?:(?<![a-z])x|[×*]) ?)?(?:"
    r"(?<![\d.,])(?:(?:10(?:\^|\*\*)|1e)(?P<exponent>[+-]?\d\d?)|0[.,](?P<zeros>0*)1"
    r"|(?P<digits>(?:1|['’]?000)(?:[,.'’ ]?000|0)*(?<=0))(?:['’]?s)?)(?![.,]?\d)"
    rf"|(?<![a-zА-я])(?P<word>{'|'.join(FACTORS.values())})(?![a-zА-я])\.?"
    r")(?: ?[x×*](?![a-z]))?(?:[ _](?:of|de|di)\b)?"
)
# Words for a thousand or a million that may also be names, and so are quoted but not applied.
FACTOR_LIKE = (
    "ezer|milli[oó]|tuhat|tuhatta|miljoonaa?|miljoen|miljoner|millioner|tusind|tūkst|tisíc|tisuća"
    "|tysi[ąę]cy?e?|mil+|mille|mila|mii|milhares|bin|milyon|ribu|juta|nghìn|triệu|тысяч|тис|хил"
)
MULTIPLIER = r"multipli(?:er|kator|cador|cateur)|scal(?:e|ing)[ _]?factor|wandlerfaktor|倍率"
PLAIN_NUMBER = re.compile(r"[1-9]\d*|0[.,]\d+")
# Multiplying or dividing by a number, unlike "24x7" and "/15 min".
ARITHMETIC = re.compile(r"(?i)(?:(?<![a-z\d])x|(?<!\d)[×*/÷]) ?\d[\d.,]*+k?(?! ?(?:[^\W_]|'))")
OPENING = re.compile(r"(?i)[(\[{【]|(?:units?|einheit|unité|unidad|单位|単位|단위) ?:")
BREAK = re.compile(r"[()\[\]{}【】;:]|,(?!\d)| [-–] |(?<![^\W_])(?:in|en)[ _]")
IN = re.compile(r"(?i)\b(in|en) $")
HARMLESS = re.compile(
    r"(?i)\b(avg|average|mean|net|gross|actual|total|hourly|o(n|ff)shore|ac|dc|el|units?|column \d+"
    r"|est|max|min|peak|metered|per|each|slot|interval|period|day|half|hour|\d+[ -]?min(ute)?s?)\b"
)


class Unit(NamedTuple):
    """A unit, as a number of MW if it is a power and of MWh if it is an energy."""

    megas: float
    power: bool

    def __str__(self) -> str:
        prefix = next((p for p in reversed(MEGAS) if MEGAS[p] <= self.megas), "")
        factor = f"{self.megas / MEGAS[prefix]:g} ".removeprefix("1 ")
        return f"{factor}{prefix}W{'' if self.power else 'h'}"


class Reading(NamedTuple):
    """A text's ``unit``, the text ``before`` and ``after`` it, and the part that stayed ``unread``.

    A text is ``in_doubt``, and has no unit, if that part leaves the size of the unit unknown.
    """

    before: str
    unit: Unit | None = None
    after: str = ""
    unread: str = ""
    in_doubt: bool = False


def _size(factor: re.Match[str]) -> float:
    if factor["word"]:
        return next(n for n, names in FACTORS.items() if re.fullmatch(names, factor["word"], re.I))
    if factor["zeros"] is not None:
        return 10.0 ** -(len(factor["zeros"]) + 1)
    return 10.0 ** int(factor["exponent"] or factor["digits"].count("0"))


def _unit(symbol: re.Match[str], factor: float) -> Unit:
    written = symbol["prefix"] or ""
    prefix = next((p for p, names in PREFIXES.items() if re.fullmatch(names, written, re.I)), "")
    power = not symbol["hours"] or bool(symbol["hourly"])
    return Unit(float(f"{MEGAS[prefix] * factor:.12g}"), power)


def _leftover(text: str) -> str:
    rest = HARMLESS.sub("", MULTIPLE.sub("", text).replace("_", " "))
    return " ".join(rest.split()).strip(" .-/") if re.search(r"\w", rest) else ""


def _symbols(text: str) -> list[re.Match[str]]:
    found = list(UNIT.finditer(text))
    # A lone "W" may as well mean west, so that any other unit comes first.
    sure = [match for match in found if match["prefix"] or match["hours"]]
    lone = (m for m in found if m[0] in "Ww" or not text[m.end() :].strip(")] "))
    # In "2 MW turbine (kW)" the first is a rating.
    plain = [match for match in sure if not re.search(r"\d ?$", text[: match.start()])]
    return plain or sure or [match for match in lone if match.start()]


@lru_cache(4096)
def read_unit(text: str) -> Reading:
    """Find the unit in a header or a title.

    >>> from gridlib.tables.read.units import read_unit
    >>> [str(read_unit(text).unit) for text in ("需要(万kW)", "Load ['000 kW·h]", "LoadMW x 10")]
    ['10 MW', 'MWh', '10 MW']
    >>> read_unit("Load (dozen kWh)").unread
    'dozen'
    """
    text = re.sub("(?<=10)(?=[⁻²³⁴-⁹])", "^", text).replace("瓩", "kW")
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    symbols = _symbols(text)
    if len({_unit(symbol, 1) for symbol in symbols}) > 1:
        return Reading(text, unread=text, in_doubt=True)
    other_energy = [found[0] for found in OTHER_ENERGY.finditer(text)]
    start, end = symbols[0].span() if symbols else (len(text), len(text))
    *earlier, left = BREAK.split(text[:start])
    right, *later = BREAK.split(text[end:])
    apart = _factors_apart(earlier if symbols else [*earlier, left], later)
    if not symbols:
        brackets = map(_leftover, re.findall(r"[(\[](.*?)[)\]]", text))
        unread = apart[0].strip() if apart else next(filter(None, [*other_energy, *brackets]), "")
        return Reading(text, unread=unread, in_doubt=not all(map(_is_plain, apart)))
    enclosed = bool(OPENING.search(re.split(r"[)\]}】]", text[:start])[-1]))
    if not enclosed:
        left, right = _touching(left, right)
    set_off = enclosed or bool(IN.search(text[: start - len(left)]))
    named = _ends_a_name(text[: start - len(left)], left, set_off)
    if _is_of_unknown_size("" if named else left, right, set_off):
        return Reading(text, unread=(left + symbols[0][0] + right).strip(), in_doubt=True)
    head, tail = text[: start - len(left)], UNIT.sub("", text[end + len(right) :])
    # In "wind_100_mw" and "Load [kW] - 1000" the number is more likely a name than a factor.
    loose = [left if left.endswith("_") else "", "" if enclosed else right, *apart]
    labels = [part for part in loose if _is_plain(part) and f"in {part}" not in text]
    labels += [left] if named else []
    factors = [part for part in (left, right, *apart) if part not in labels]
    size = math.prod(_size(factor) for part in factors for factor in MULTIPLE.finditer(part))
    for part in apart:
        if part in factors:
            head, tail = head.replace(part, ""), tail.replace(part, "")
    before = head + (left if left in labels else MULTIPLE.sub("", left))
    after = (right if right in labels else MULTIPLE.sub("", right)) + tail
    rests = [*other_energy, left if named else _leftover(left), _leftover(right), *labels]
    rests += ARITHMETIC.findall(f"{head}({tail}")
    unread = next(filter(None, rests), "").strip(" _")
    return Reading(before, _unit(symbols[0], size), after, unread)


def _ends_a_name(head: str, left: str, set_off: bool) -> bool:
    """Whether a round number before a unit follows a name, as in "Zone 10 MW"."""
    if not re.search(r"(?<![^ ])(?<!\b[xX] )(?<![×*/÷] )10+ ?$", left):
        return False
    return bool(_leftover(left) or (head.strip() and not set_off))


def _is_of_unknown_size(left: str, right: str, set_off: bool) -> bool:
    """Whether the text that touches a unit scales it by an amount that cannot be told."""
    # Unless it is set off with the unit alone, the 10 in "10 MW" may be a rating or a factor.
    if re.search(r"(?<![^ ])10+ ?$", left) and (_leftover(left) or not set_off):
        return True
    ratio = re.search(r"\d[/÷]\d+ ?$", left) or ("/" in right and UNIT.match(right.strip("/ ")))
    return bool(ratio) or not all(map(MULTIPLE.fullmatch, ARITHMETIC.findall(right)))


def _factors_apart(earlier: list[str], later: list[str]) -> list[str]:
    """Factors beyond the unit's brackets, as in "Load x1000 [kWh]" or "Load [kWh] (thousands)"."""
    found = []
    for part in (part.strip(" _") for part in earlier + later):
        factors = [factor[0] for factor in MULTIPLE.finditer(part)]
        if not MULTIPLE.sub("", part).strip() and part not in ("10", "100"):
            found += factors
        elif factors and part.endswith(factors[-1]) and not _is_plain(factors[-1]):
            found += factors[-1:]
    return found


def _is_plain(text: str) -> bool:
    """Whether a factor is a mere number, with nothing to say that it multiplies."""
    return bool(PLAIN_NUMBER.fullmatch(text.strip(" _")))


def _touching(left: str, right: str) -> tuple[str, str]:
    """Without brackets, what belongs to a unit is a factor or an abbreviation that touches it."""
    start = len(left)
    for factor in reversed(list(MULTIPLE.finditer(left))):
        if not left[factor.end() : start].strip(" _"):
            start = factor.start()
    word = rf"(?<![^\W_])(?i:{FACTOR_LIKE})[ _]?$"
    short = re.search(rf"((?<=[ _])[^\W\d]+\.|\b(?:k|mn|bn)) ?$|{word}|$", left[:start])
    scaled = re.match(r"[ _]*([x×*^÷][ _]*['\d]|/)\S*", right)
    alone = "" if _leftover(right) else right
    return left[short.start() if short else start :], scaled[0] if scaled else alone


def split_unit(header: str) -> tuple[str, Unit | None, str]:
    """The text before a header's unit, the unit, and the text after it.

    >>> from gridlib.tables.read.units import split_unit
    >>> split_unit("Max power [kW] at the meter")
    ('Max power [', Unit(megas=0.001, power=True), '] at the meter')
    """
    return read_unit(header)[:3]
