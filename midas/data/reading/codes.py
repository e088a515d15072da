"""Columns of words: names, sexes and states of maturity."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from midas.data.reading.account import listed
from midas.data.reading.column import Column
from midas.data.reading.names import fold
from midas.data.reading.options import ReadOptions

_FEMALE = r"f|fem|females?|hembras?|femelles?|femeas?|w|weiblich|♀"
_MALE = r"m|males?|machos?|mannlich|♂"
_UNKNOWN = r"|u|x|unk(nown)?|und(et(ermined)?)?|ind(et(ermin(ate|ado|e))?)?|not (determined|recorded|staged|sexed)"
_UNSEXED = _UNKNOWN + r"|unsexed|i|j|juv(enile?)?s?|imm(ature)?|inmaduro|t|trans(itional)?|h|herm(aphrodite)?|b|both"
_MATURE = r"m|mat|mature|madur[oa]|adulte?|y|yes|true|t|si|oui|ripe|running|spawning|spent|resting"
_IMMATURE = r"i|im|imm|immat|immature|i[nm]?madur[oa]|imatur[oa]|j|juv(enile?)?|n|no|non|false|virgin|not mature"
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]


def names(column: Column) -> pd.Categorical:
    """Return each row's name, or "". Spellings that differ in case, accents or spaces become the commonest one."""
    keys = [text if text.isdecimal() else _code(text) for text in column.texts]
    usual: dict[str, str] = {}
    for index in np.argsort(-np.bincount(column.codes, minlength=len(keys)), kind="stable").tolist():
        usual.setdefault(keys[index], keys[index] if keys[index].isdecimal() else column.texts[index])
    return _categories(column, [usual[key] for key in keys])


def rows_named(column: Column, asked: Sequence[str]) -> np.ndarray | None:
    """Mark the rows that have one of some names, or return None unless the column has them all."""
    wanted, present = set(map(fold, asked)), [_code(text) for text in column.texts]
    return np.isin(present, list(wanted))[column.codes] if wanted <= set(present) else None


def sex_named(text: str, options: ReadOptions) -> str | None:
    """Return "F", "M", "" for a fish of neither sex, or None for a code that is not known."""
    word = _code(text)
    for sex, given in ("F", options.female), ("M", options.male):
        if word in map(_code, given):
            return sex
    for sex, pattern in ("F", _FEMALE), ("M", _MALE), ("", _UNSEXED):
        if re.fullmatch(rf"({pattern})( ?\(({pattern})\))?", word):  # as in "Macho (M)"
            return sex
    return "" if options.female and options.male else None


def sexes(column: Column, options: ReadOptions, *, needed: bool) -> pd.Categorical:
    """Return "F", "M" or "" for each row. A code that is not known is refused only where sex is needed."""
    named = [sex_named(text, options) for text in column.texts]
    has_females = any(sex_named(text, options) == "F" for text in column.all_texts)
    if not has_females and any(fold(text) == "h" for text in column.texts):
        named = ["F" if fold(text) == "h" else sex for text, sex in zip(column.texts, named, strict=True)]
        column.log.notes.append("sex H was taken as hembra, female")
    if None in named:
        cause = "which is not a sex that midas knows. Give the codes with --female and --male."
        if needed:
            raise column.refusal(named.index(None), cause)
        column.log.warnings.append(f"{column.place(named.index(None))}, {cause} Such fish were left unsexed.")
    return _categories(column, [sex or "" for sex in named])


def maturities(column: Column, options: ReadOptions) -> np.ndarray:
    """Return 1 for mature, 0 for immature and NaN for unknown. Numbered stages need an option, but for 0 and 1."""
    words = [_code(text) for text in column.texts]
    given = set(map(_code, options.mature))
    stages = set(map(_code, column.all_texts))
    if given and not given & stages:
        raise column.refusal(0, f"and no row has a stage given to --mature. The stages are {listed(column.texts)}.")
    staged = any(word in _ROMAN[1:9] for word in stages)
    binary = {word for word in stages if word.isdigit()} == {"0", "1"}
    values = np.full(len(words), np.nan)
    for index, word in enumerate(words):
        stage = _stage(word)
        if word in given or (given and not re.fullmatch(_UNKNOWN, word)):
            values[index] = word in given
        elif re.fullmatch(_UNKNOWN, word):
            continue
        elif stage is not None and options.mature_from is not None:
            values[index] = stage >= options.mature_from
        elif binary and word.isdigit():
            values[index] = int(word)
        elif re.fullmatch(f"{_MATURE}|{_IMMATURE}", word) and not (staged and stage):
            values[index] = bool(re.fullmatch(_MATURE, word))
        else:
            numbered = "--mature-from STAGE, or " if stage is not None else ""
            remedy = f"Give {numbered}--mature for each mature stage of {listed(filter(None, column.texts))}."
            raise column.refusal(index, f"a stage that may be mature or not. {remedy}")
    return values[column.codes]


def _code(text: str) -> str:
    return re.sub(r"^(\d+)[.,]0$", r"\1", fold(text))


def _stage(word: str) -> int | None:
    if match := re.fullmatch(r"(?:stage )?(\d{1,3}|[ivx]+)[a-d]?", word):
        return int(match[1]) if match[1].isdigit() else _ROMAN.index(match[1]) + 1 if match[1] in _ROMAN else None
    return None


def _categories(column: Column, texts: list[str]) -> pd.Categorical:
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    return pd.Categorical.from_codes(codes[column.codes], pd.Index(distinct, dtype=object))
