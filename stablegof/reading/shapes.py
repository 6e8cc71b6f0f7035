"""What a cell looks like, judged by its shape: its text with every digit a 9."""

import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1
    MARK = 2  # an agency's word for a missing value, which in a header is a name
    NUMBER = 3
    QUANTITY = 4  # a number with a unit
    DATE = 5
    TYPO = 6  # text that is more like a damaged number than like a word
    TEXT = 7


EMPTY, MISSING, MARK, NUMBER, QUANTITY, DATE, TYPO, TEXT = Kind
LONGEST = 80  # no number or date is longer

_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f", "")
    | {"\u2019": "'"}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)
_NINES = str.maketrans("012345678", "9" * 9)

_MISSING = re.compile(
    r"""[-+]?nan(\(\w*\))? | \#?n[./]?[adv]\.?(\ .*n/?a|\ field.*|\ invalid.*)? | <na> | nat | \(?null\)?
    | none | nil | missing | no\ data | k\.\ ?a\. | n\.\ a\. | \\n | \.{1,3} | … | -{1,3} | \? | :
    | \#[a-z/9]+[!?] | -?9\.\#(ind|qnan)9* | \*{1,5} | \(na\) | not\ available | undefined""",
    re.VERBOSE | re.IGNORECASE,
)
# Those of river gauges, of buoys and weather services, and of statistical offices.
_MARK = re.compile(
    r"(?i:eqp|ice|ssn|bkw|dis|dry|fld|mnt|pr|rat|tst|zfl|msg)|M{1,4}|N[CR]|\([DSX]\)|\[[cxz]\]"
)
_SYMBOL = r"[$¢£¤¥\u20a0-\u20bf]"
CURRENCY = re.compile(
    rf"[A-Z]{{0,2}}{_SYMBOL}|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč|Fr\.|Rs\.?"
)
AMOUNT = re.compile(
    rf"""(?P<before>[-+(]?\ ?(?P<currency>{CURRENCY.pattern})?\ *[-+(]?)
    (?P<digits>9(?:[9.,]|['\ ](?=999))*|[.,]9+)
    (?P<exponent>[eEdD][-+]?9+|(?<=\.9{{4}})[-+]999|(?<=9{{5}})[-+]999)?  # Fortran drops the E past 99
    (?P<after>[-)]?\ ?(?P<unit>{CURRENCY.pattern}|[%‰]|°?[^\W\d_]{{1,4}}(?:/[^\W\d_]{{1,4}})?|°)?\)?)""",
    re.VERBOSE,
)
_DIGITS = {
    point: re.compile(
        rf"(9*|9{{1,3}}(?P<mark>[{other}' ])(99(?P=mark))*999((?P=mark)999)*)(\{point}9*)?"  # lakhs too
    )
    for point, other in (".,", ",.")
}
FLOAT = re.compile(r"[-+]?[0-9]+(\.[0-9]*|,(?![0-9]{3}$)[0-9]+)?([eE][-+]?[0-9]+)?")  # as a code may be typed
_HASH = re.compile("9[a-f]+9+[a-f]+9+[a-f]")  # each has a shape of its own, so they are dismissed quickly
_INFINITY = re.compile(r"[-+]?(inf(inity)?|∞|9\.#inf9*)", re.IGNORECASE)

_MONTHS = (
    "jan january januar jän janv janvier ene enero gen gennaio januari janeiro",
    "feb february februar févr fév février febrero febbraio februari fev fevereiro",
    "mar march mär märz mrz mars marzo mrt maart março",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio mei maio maj",
    "jun june juni juin junio giu giugno junho",
    "jul july juli juil juillet julio lug luglio julho",
    "aug august août ago agosto augustus",
    "sep sept september septembre septiembre set settembre setembro",
    "oct october okt oktober octobre octubre ott ottobre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember déc décembre dic diciembre dicembre dezembro",
)
MONTH_NUMBERS = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
MONTH_NAME = r"§+\.?"  # as `months_masked` writes it
NAMED_DAY = (
    rf"99?(?:st|nd|rd|th|\.|\ de)?[-/ ]?{MONTH_NAME}(?:\ de)?[-/ ,]*99(?:99|(?!:))"
    rf"|{MONTH_NAME}[-/ ]99?(?:st|nd|rd|th)?[-/ ,]+99(?:99|(?!:))|9999[-/ ]{MONTH_NAME}[-/ ]99?"
)
_DATE = re.compile(
    rf"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\ )?
    (?:(?P<numeric>9999[-/.年년]\ ?99?[-/.月월]\ ?99?[.日일]? | 99?[-/.]\ ?99?[-/.]\ ?99(?:99)?)
      |(?P<compact>9{{8}}(?=[T\ _-]9))
      |(?P<period>9999(?:[-/:]|[-\ :]?[qmw]|[年년]\ ?)99?[月월]? | q9[-/\ ]?9999 | 9q\ ?9999 | 99?[-/]9999)$
      |(?P<elapsed>9+\ days(?=\ 99:))
      |(?P<named>{NAMED_DAY})
      |(?P<month>{MONTH_NAME}[-/\ ]9(?:9|999)? | 9(?:9|999)?[-/\ ]{MONTH_NAME})
    )?
    (?:(?:^(?=9+:99|99?h99|99?[-\ ]?[ap]m)|(?<=.)(?:T|[,:_]?\ +|[-:_]))
      (?P<hour>9{{1,3}}(?=:)|99|9(?!9))
      (?:[:h.-]??(?P<minute>99)(?:[:.-]??(?P<second>99))?(?:[.,:](?P<fraction>9+))?)??
      (?:[-\ ]?(?P<half>[ap])\.?m\.?)?(?:\ ?(?P<zone>[a-z]{{1,4}}))?
      (?:\ ?(?P<sign>[-+])(?P<zone_hour>99?)(?::?(?P<zone_minute>99))?)?(?:\ \(.*\)|\[.*\])?
      (?(month)(?:\ (?P<year>9999))?)  # C puts the year after the time
      (?:\ -\ (?:[9./-]{{8,10}}\ )?99:99(?::99)?(?:\ \(.*\))?)?  # an interval counts from its start
    )?""",
    re.VERBOSE | re.IGNORECASE,
)


def shape_of(text: str) -> str:
    return text.translate(_NINES)


def plain(shape: str) -> str:
    """With ASCII for typographic signs and spaces."""
    return shape if shape.isascii() else shape.translate(_PLAIN).strip()


def months_masked(shape: str) -> str:
    """With a § for each letter of a month's name."""
    return re.sub(
        r"[^\W\d_]{3,}", lambda m: "§" * len(m[0]) if m[0].lower() in MONTH_NUMBERS else m[0], shape
    )


def match_date(shape: str) -> re.Match[str] | None:
    return _DATE.fullmatch(months_masked(plain(shape))) if 0 < len(shape) <= LONGEST else None


@lru_cache(2**10)
def points(digits: str) -> str:
    """The decimal marks under which the digits of a shape make a number."""
    return "".join(point for point, pattern in _DIGITS.items() if pattern.fullmatch(digits))


def kind(shape: str) -> Kind:
    return TEXT if len(shape) > LONGEST or _HASH.search(shape) else _kind(plain(shape))


def signature(row: Iterable[str]) -> list[Kind]:
    """The kinds of a few cells."""
    return [kind(shape_of(cell)) for cell in row]


@lru_cache(2**14)
def _kind(shape: str) -> Kind:
    if not shape:
        return EMPTY
    if _MISSING.fullmatch(shape):
        return MISSING
    if _INFINITY.fullmatch(shape):
        return NUMBER
    if "9" not in shape:  # a row of stars or hashes is a number too wide for Fortran's field, or Excel's
        return MARK if _MARK.fullmatch(shape) else TYPO if re.fullmatch(r"\*+|#{4,}", shape) else TEXT
    # In 2020-01-31 16, or 16.30, the last part may as well be a value.
    date = match_date(shape)
    if date and (date["compact"] or not (date["hour"] and re.fullmatch(r"[^:]* 9+(\.9+)?", shape))):
        return DATE
    match = AMOUNT.fullmatch(shape)
    if match and points(match["digits"]) and shape.count("(") == shape.count(")"):
        unit = match["unit"]
        if not unit or unit in "%‰" or CURRENCY.fullmatch(unit):
            return NUMBER
        if not _MISSING.fullmatch(unit):
            return QUANTITY
    letters = sum(map(str.isalpha, shape))
    if re.search(r"9[.,]9", shape) and (letters <= 2 or shape.count("9") > letters) and "=" not in shape:
        return TYPO
    return TYPO if letters <= 2 and re.match(r"\W*(9|[OolI]([.,]|99))", shape) else TEXT
