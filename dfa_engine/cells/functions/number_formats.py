"""The common number and date formats, for TEXT. Any other is refused."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache, partial

import numpy as np

from dfa_engine.cells.functions.dates import LAST_DAY, month_and_day
from dfa_engine.cells.spreadsheet.syntax import UnsupportedError
from dfa_engine.cells.values.coercion import text_of
from dfa_engine.cells.values.value import Error

Writer = Callable[[float], str | Error]

_TOKEN = re.compile(r'"[^"]*"|[\\_].|\[[^\]]*\]|general|e[+-]|y+|m+|d+|.', re.I | re.DOTALL)
_COLOUR = re.compile(r"\[(black|blue|cyan|green|magenta|red|white|yellow)\]", re.I)
_AS_THEY_ARE = set("$€£¥+-():!^&'~{}<>= x")
_DIGITS = ("0", "#", "?")
_PADDING = {"0": "0", "#": "", "?": " "}
_EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)
_MONTHS = "January February March April May June July August September October November December"
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"


@lru_cache(maxsize=256)
def writer(code: str, dates_from_1904: bool = False) -> Writer:
    """What writes a number in this format."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        elif not _COLOUR.fullmatch(token):
            sections[-1].append(token)
    writers = [_section(tokens, dates_from_1904) for tokens in sections]
    if len(writers) > 3 or None in writers:
        raise UnsupportedError(f'gives TEXT the format "{code}", which is not supported')
    return partial(_signed, [write for write in writers if write])


def _signed(writers: list[Writer], number: float) -> str | Error:
    """The sections are for positive numbers, negative numbers and zero."""
    if number >= 0:
        return writers[2 if number == 0 and len(writers) > 2 else 0](number)
    if len(writers) > 1:
        return writers[1](-number)
    if getattr(writers[0], "func", None) is _date:
        return Error.VALUE
    text = writers[0](-number)
    return text if text == writers[0](0.0) else f"-{text}"


def _section(tokens: list[str], dates_from_1904: bool) -> Writer | None:
    codes = [token.lower() for token in tokens if _literal(token) is None]
    letters = {code[0] for code in codes}
    if codes in (["general"], ["@"]):
        return partial(_general, tokens, codes == ["@"])
    if letters & set("ymd") and letters <= set("ymd/.,") and "mmmmm" not in codes:
        return partial(_date, tokens, 1462 * dates_from_1904)
    if re.fullmatch(r"%?(?:[0#?][0#?,]*)?(?:\.[0#?]*,*)?%?", "".join(codes)):
        return partial(_fixed, tokens)
    if re.fullmatch(r"0(?:\.0+)?e[+-]0+", "".join(codes)):
        return partial(_scientific, tokens)
    return None


def _literal(token: str) -> str | None:
    if len(token) > 1 and token[0] in '"\\_':
        return {'"': token[1:-1], "\\": token[1], "_": " "}[token[0]]
    return token if token in _AS_THEY_ARE else None


def _shown(token: str) -> str:
    literal = _literal(token)
    return token if literal is None else literal


def _general(tokens: list[str], is_in_full: bool, number: float) -> str:
    """General has room for eleven characters."""
    text = text_of(number)
    if len(text) > 11 and not is_in_full:
        if 1e-4 <= number < 1e11:
            text = text_of(float(_rounded(_decimal(number), max(10 - len(str(int(number))), 0))))
        else:
            text = re.sub(r"\.?0*E", "E", f"{number:.5E}")
    return "".join(text if _literal(token) is None else _shown(token) for token in tokens)


def _decimal(number: float) -> Decimal:
    return Decimal(f"{number:.15g}")


def _rounded(number: Decimal, places: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-places), context=_EXACT)


def _fixed(tokens: list[str], number: float) -> str:
    """A comma after the last digit divides by a thousand, and one among the digits groups them."""
    slots = [i for i, token in enumerate(tokens) if token in _DIGITS]
    point = tokens.index(".") if "." in tokens else len(tokens)
    wholes, places = [i for i in slots if i < point], [i for i in slots if i > point]
    is_grouped = bool(wholes) and "," in tokens[wholes[0] : wholes[-1]]
    thousands = tokens[wholes[-1] if wholes else 0 :].count(",")
    scaled = _decimal(number).scaleb(2 * tokens.count("%") - 3 * thousands)
    whole, _, fraction = f"{_rounded(scaled, len(places)):f}".partition(".")
    whole, fraction = whole.lstrip("0"), fraction.rstrip("0")
    shown = ["" if token == "," else _shown(token) for token in tokens]
    for rank, i in enumerate(places):
        shown[i] = fraction[rank : rank + 1] or _PADDING[tokens[i]]
    digits = [*reversed(whole), *(_PADDING[tokens[i]] for i in wholes[::-1][len(whole) :])]
    for rank in range(3, len(digits), 3) if is_grouped else ():
        digits[rank] += "," if digits[rank].strip() else digits[rank]
    for i, digit in zip(reversed(wholes), digits, strict=False):
        shown[i] = digit
    if slots:
        first = wholes[0] if wholes else point
        shown[first] = "".join(reversed(digits[len(wholes) :])) + shown[first]
    return "".join(shown)


def _scientific(tokens: list[str], number: float) -> str:
    at = next(i for i, token in enumerate(tokens) if token.lower() in ("e+", "e-"))
    exact = _decimal(number)
    exact = _rounded(exact, tokens[:at].count("0") - 1 - exact.adjusted())
    power = exact.adjusted() if exact else 0
    sign = "-" if power < 0 else tokens[at][1].strip("-")
    mantissa = _fixed(tokens[:at], float(exact.scaleb(-power)))
    return mantissa + tokens[at][0] + sign + _fixed(tokens[at + 1 :], abs(power))


def _date(tokens: list[str], start: int, number: float) -> str | Error:
    serial = int(number) + start
    if serial > LAST_DAY:
        return Error.VALUE
    months, day = (int(part.item()) for part in month_and_day(np.array([float(serial)])))
    year, month = 1900 + months // 12, months % 12 + 1
    month_name, day_name = _MONTHS.split()[month - 1], _DAYS.split()[(serial - 2) % 7]
    forms = {
        "y": [f"{year % 100:02}", f"{year % 100:02}", str(year), str(year)],
        "m": [str(month), f"{month:02}", month_name[:3], month_name],
        "d": [str(day), f"{day:02}", day_name[:3], day_name],
    }
    return "".join(
        forms[letter][min(len(token), 4) - 1]
        if (letter := token[0].lower()) in forms
        else _shown(token)
        for token in tokens
    )
