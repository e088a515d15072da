"""What columns are called, in English, Spanish, French, Portuguese, German and the field's shorthand."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

# Each unit in cm, kg or years.
UNITS = {
    "length": {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54},
    "weight": {"mg": 1e-6, "g": 1e-3, "kg": 1.0, "oz": 0.028349523125, "lb": 0.45359237},
    "age": {"days": 1 / 365.25, "weeks": 7 / 365.25, "months": 1 / 12, "years": 1.0},
}
_UNIT_SPELLINGS = {
    "mm": r"mms?|mill?imet(er|re|ro)s?",
    "cm": r"cms?|[cz]entimet(er|re|ro)s?",
    "m": r"m|met(er|re|ro)s?",
    "in": r"ins?|inch(es)?|pulgadas?|pouces?",
    "mg": r"mg|milligrams?",
    "g": r"g|grs?|gms?|gram(me|o)?s?",
    "kg": r"kgs?|kilo(gram(me|o)?)?s?",
    "oz": r"oz|ounces?",
    "lb": r"lbs?|pounds?",
    "days": r"d|days?|dias?|jours?|tagen?|giorni|dagen|dph|dah",
    "weeks": r"wks?|weeks?|semanas?|semaines?|wochen",
    "months": r"mos?|mons?|mths?|months?|mes(es|i)?|mois|monaten?|maanden",
    "years": r"y|yrs?|years?|anos?|ans?|annees?|jahren?",
}
LENGTH_KINDS = ("total_length", "fork_length", "standard_length")

_LENGTH = (
    r"(lengths?|lenght|len|lngt|lgth|lt?h|sizes?|tallas?|tailles?|longueurs?|longitud|long|comprimento|comp|lae?nge)"
)
_CLASS = r"(class(es|e)?|clases?|bins?|groups?|n?klassen?|interval[oe]?|range|cat(egory)?|de)*"
_MID = r"(mid(dle)?(point|pt)?s?|cent(re|er|ral)|marca)"
_LOWER = r"(low(er)?|lwr|min|from|start|inf(erior)?)(bound|limit|edge)?"
_UPPER = r"(up(per)?|upr|max|to|end|sup(erior)?)(bound|limit|edge)?"
_WEIGHT = r"(weights?|wt|wgt|wght|mass|peso|poids|gewicht|w)"
_CAPTURE = r"(at)?(cap(ture)?|collection)"
_AGE = r"(age|edad|idade|alter)"
_STRUCTURE = (
    r"(oto(lith?(s|es?|en|os?)?)?|scales?|escamas?|ecailles?|schuppen?|spines?|espin(a|ho)s?|vert(ebra[es]?|ebres?)?)"
)
AGREED = "final|con[sc]ensus|agreed"
_ORDINAL = r"\d(st|nd|rd|th)|first|second|third"
_NAME = r"(name|code|id|type|no)?"
# A haul, a trip or the like: it holds many fish, and the same classes and fish numbers come again in the next.
SAMPLING_EVENT = (
    r"(id|no|n|num)?(haul|trip|tow|set|cruise|survey|net|trap|vessel|boat|ship|landing|transect|event|lance|viaje|marea"
    r"|trait|maree|sortie|hol|st|quarter|season|tank|pond)(id|no|nr|num|number|code|name)?"
)

# By role, patterns for a whole name with its spaces and unit taken out. An earlier pattern is the better claim.
_PATTERNS = {
    "total_length": [rf"tl({_CAPTURE})?|lt|(total|tot|gesamt){_LENGTH}|{_LENGTH}(totale?|tot|tl|t)|tl(en|ength)"],
    "fork_length": [
        rf"fl({_CAPTURE})?|lf|lh|[cs]fl|ljfl|(caudal)?fork{_LENGTH}?|gabel{_LENGTH}|{_LENGTH}(fork|fl|h|f|horquilla|furcal|(ala)?fourche)|fl(en|ength)"
    ],
    "standard_length": [rf"sl({_CAPTURE})?|ls|(standard|std){_LENGTH}|{_LENGTH}(standard|std|sl|estandar|padrao)"],
    "length": [
        rf"(fish|body)?{_LENGTH}({_CAPTURE})?|{_CLASS}({_MID}{_CLASS}{_LENGTH}|{_LENGTH}{_CLASS}{_MID}?){_CLASS}",
        rf"l|ml|lc|cl|midl|lmid|lclass|(carapace|shell|mantle){_LENGTH}|{_CLASS}{_MID}{_CLASS}|([tfs]l)({_MID}|class|bin)",
        rf"{_CLASS}({_LENGTH}|[tfs]?l)?{_CLASS}{_LOWER}{_CLASS}{_LENGTH}?",
        rf"{_CLASS}({_LENGTH}|[tfs]?l)?{_CLASS}{_UPPER}{_CLASS}{_LENGTH}?|class|clase|classe|bin|interval",
    ],
    "count": [
        r"counts?|freq(uency|uencies|s)?|frecuencia|frequences?|frequencia|effectifs?|anzahl|stue?ckzahl|tally|(hl|ca)noatlngt"
        r"|(n|no|num|number|count)(of)?(fish|ind(ividuals)?|at(age|length)|caught|measured)|fishcount|raised(n|number|count)",
        r"n|nb|numbers?|num|no|nos|nr|numero|nombre|cantidad|individuals|individuos|qty|quantity"
        r"|anz|a?antall?|qtde?|jumlah|quantidade|haufigkeit|frequenza|frekuensi"
        r"|(n|nb|no|num|numero|nombre)(de|d)?(peces|individuos|ejemplares|poissons|individus|peixes)",
        r"catch(es)?(n|number|atage)?|captura|abundance|f",
    ],
    "age": [
        rf"(ages?|edad(es)?|idade|alter)({_CAPTURE}|class|group)?|({AGREED})ages?|age({AGREED})"
        rf"|({AGREED})(read(ing)?|count)?",
        rf"(fish|est(imated)?|decimal|known)age|age(est(imate)?|rings)|{_STRUCTURE}{_AGE}|{_AGE}(de|por|par)?{_STRUCTURE}"
        r"|(edad|idade)estimada|ageestime"
        r"|(days|weeks|months|years)old|dph|days(post|after|since)hatch(ing)?|dailyage",
    ],
    "date": [
        r"dates?|fecha|datum|datetime|(sampl(e|ing)|capture|catch|collection|landing|survey|event)date"
        r"|date(of)?(sampled?|captured?|caught|collected|collection)|fecha(de)?(muestreo|captura)|yearmonth|monthyear"
        r"|data(d[ae])?(captura|coleta|amostragem)|date(de|d)?(capture|peche|echantillonnage)|fangdatum",
        r"data|period|periodo|decimalyear|timestamp|sampledon",
    ],
    "year": [rf"(sample|catch|capture|survey)?(years?|yr)(of)?({_CAPTURE})?|yyyy|yy|anos?|anio|annees?|an|jahr"],
    "month": [r"(sample|catch|capture)?months?(ofcapture)?|mon|mo|mth|mes|mois|monat"],
    "day": [r"day|dd|dia|jour"],
    "species": [
        rf"(fish)?(species|specie|spec|spp?|especies?|especes?|taxon|taxa|stock){_NAME}|(scientific|sci|latin|common)name"
        r"|nombre(cientifico|comun)|nom(scientifique|commun)|fishname|(valid)?aphia(id)?|faocode|art",
        r".*(species|especie|espece|taxon).*",
    ],
    "sex": [r"(sex|sexo|sexe|gender|geschlecht)(code)?"],
    "gear": [rf"(fishing)?(gears?|fleet|arte(depesca)?|aparejo|engin|metier){_NAME}", r"(fishing)?method"],
    "place": [
        rf"(place|location|loc|locality|(landing)?site|lugar|localidad|sitio|lieu|local){_NAME}",
        rf"(port|puerto|area|region|zone|zona|bank|reef|island|lake|river|station|estacion){_NAME}",
    ],
    "fish": [
        r"(fish|specimen|individual|ind|otolith|pez|poisson)(id|no|num|number|code)?|id|idfish",
        r"tag(id|no|number)?|serial(no)?",
        r"row|record",
    ],
    "weight": [rf"(fish|body|total|whole|wet|round|live|ind)?{_WEIGHT}(total)?|tw|bw|pt"],
    "otolith_weight": [rf"oto(lith)?{_WEIGHT}|ow|{_WEIGHT}(de|del)?(l)?oto(lith|lithe|lito)?"],
    "maturity": [
        r"(is)?matur(e|ity|ite|idade)(status)?|mat|madurez|maduro",
        r"(mat|maturity|gonad)?stage|maturitycode|estadio|stade",
    ],
    "marginal_increment": [r"marg(inal|in)?inc(rement)?(ratio|width)?|mi|mir|incrementomarginal"],
    "edge": [r"(otolith)?(edge|margin)(type|code)?|borde|bord"],
    "ring": [r"(ring|annulus|annuli|anu|ann|anillo|anneau)(no|num|number)?"],
    "radius": [r"(ring|annulus|annular|ann)rad(ius)?|ri", r"radius|rad|radio|rayon|distance"],
    "capture_radius": [rf"(rad(ius)?|r){_CAPTURE}|(capture|total|edge|oto(lith)?|scale)rad(ius)?|rc"],
    "unit": [
        rf"({_LENGTH}|[tfs]l)?(units?|unidad(es?)?|unites?|einheit|uom)(of|de)?({_LENGTH}|measure|medida|mesure)?"
    ],
    "raising_factor": [r"(raising|raise|expansion|sub|subsampl(e|ing))fact(or)?|factor(de)?(expansion|ponderacion)"],
    "readers": [
        r"(?!(age)?read(ers?|ing|y)$)(age)?(reader|read|reading|ager|lector|lecteur)(\d{1,2}|[a-z]{1,2})(age)?|(age|edad|r)\d{1,2}|age[abc]"
        rf"|({_ORDINAL})(age)?read(er|ing)?"
    ],
    "rings": [r"(ring|annulus|anu|ann|rad|radius|inc|increment)\d{1,3}"],
}
ROLES = tuple(_PATTERNS)
_COMPILED = [(role, rank, re.compile(text)) for role, texts in _PATTERNS.items() for rank, text in enumerate(texts)]
_TAKE_REMARKS = ("date", "year", "month", "count", "species", "sex", "gear", "place", "maturity", "edge", "fish")
# A form's export puts each question under its groups, which may say that it is not about the fish.
_GROUPED = re.compile(r"(.+ > |group\w*/)(.+)", re.IGNORECASE)
_OTHER_SUBJECT = re.compile(
    r"\b(oto|gonad|prey|presa|proie|bait|isca|stomach|estom|gear|nets?\b|redes?\b|filet|mesh|hook|boat|vessel|embarca|barco)"
)
UNIT_ONLY = 9  # the rank of a column that is named by nothing but a unit of length


@dataclass(frozen=True)
class Name:
    """What a column's name says: its role if any, how good that claim is (0 is best), its unit and its class labels."""

    key: str
    role: str | None = None
    rank: int = 0
    unit: str | None = None
    class_labels: str | None = None


def fold(text: str) -> str:
    """Drop letter case, accents, spare spaces and a closing full stop, so that spellings of one word are equal."""
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not "\u0300" <= letter <= "\u036f")
    return " ".join(letters.casefold().split()).rstrip(".")


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """Split a heading at spaces, marks, digits and capitals: NoAtALK is no, at and alk."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading[:80])
    return tuple(re.findall(r"[^\W\d_]+|\d+", fold(spaced)))


def has_word(heading: str, pattern: str) -> bool:
    """Whether a whole word of a heading fits a pattern."""
    return any(re.fullmatch(pattern, word) for word in words_of(heading))


@lru_cache(maxsize=4096)
def unit_named(text: str) -> str | None:
    """Return the unit, if the text is one and no more."""
    word = fold(text).strip("()[] .").removeprefix("in ")
    return next((unit for unit, spelling in _UNIT_SPELLINGS.items() if re.fullmatch(spelling, word)), None)


@lru_cache(maxsize=4096)
def parse_heading(heading: str) -> Name:
    """Read a column's name."""
    if len(heading) <= 400 and (short := _shortened(heading)) != heading and parse_heading(short).role:
        return parse_heading(short)
    words = re.findall(r"[^\W_]+", re.sub(r"^# ?(?=of|fish$|ind)", "n ", fold(heading))) if len(heading) <= 80 else []
    whole = "".join(words)
    readings: list[tuple[str, str | None]] = []
    for position in range(len(words) - 1, 0, -1):
        if unit := unit_named(words[position]):
            before = words[: position - (words[position - 1] in ("in", "en", "em"))]
            readings.append(("".join(before + words[position + 1 :]), unit))
    # "year month" and "L min" are names in their own right, and so come before a reading with a unit.
    readings.insert(len(readings) if words[-1:] == ["in"] else 0, (whole, None))
    if glued := re.fullmatch(
        r"(.+?)(?:in)?(mm|cm|kg|mg|g|lbs?|days|weeks|months|years|yrs?|inches|dias|meses|jours|mois|dph)", whole
    ):
        readings.append((glued[1], unit_named(glued[2])))
    for key, unit in readings:
        for role, rank, pattern in _COMPILED:
            if len(key) <= 40 and pattern.fullmatch(key):
                labels = (
                    {2: "lower", 3: "upper" if re.search(_UPPER, key) else None}.get(rank) if role == "length" else None
                )
                return Name(key, role, rank, unit, "mid" if role == "length" and re.search(_MID, key) else labels)
    # A remark in brackets, as in "Sex (M/F)", changes nothing, but after a measure it may be a unit that is not known.
    plain = re.sub(r"[(\[].*?[)\]]", "", heading)
    if plain != heading and parse_heading(plain).role in _TAKE_REMARKS and parse_heading(plain).rank == 0:
        return parse_heading(plain)
    if (unit := unit_named(heading)) in ("mm", "cm", "in"):
        return Name(whole, "length", UNIT_ONLY, unit)
    unit = next((unit for _, unit in readings if unit), None)
    return Name(whole, unit=None if unit == "g" and whole.endswith("ng") else unit)  # as in "ring" and "Kennung"


def _shortened(heading: str) -> str:
    """Take off the groups of a form, and initials that repeat the name, as in "Catch > Total length - TL (cm)"."""
    if (match := _GROUPED.fullmatch(heading)) and not _OTHER_SUBJECT.search(fold(match[1]).replace("_", " ")):
        heading = match[2]
    words = list(re.finditer(r"[^\W_]+", heading))
    for size in 2, 3:
        initials = fold("".join(word[0][0] for word in words[:size]))
        if len(words) > size and fold(words[size][0]) == initials and not unit_named(initials):  # "Class mid (cm)"
            return heading[: words[size].start()] + heading[words[size].end() :]
    return heading


def unit_in_title(title: str) -> str | None:
    """Return the unit of length that a line above the header states. That of a mesh or a hook does not count."""
    if (unit := unit_named(title)) in UNITS["length"]:
        return unit
    text = fold(title)
    if re.search(r"mesh|hook|net\b|malla|maille|depth", text) or not re.search(
        r"length|\blong|\bsize|talla|taille|compriment|\bunit|unidad|\b[tfs]l\b", text
    ):
        return None
    words = re.findall(r"(?<![\d.,])(?<!\d[ -])\b([a-z]{2,})\b", text.replace("(in)", "inches"))
    units = {unit_named(word) for word in words if word != "in"} & set(UNITS["length"])
    return units.pop() if len(units) == 1 else None


def age_unit_in_title(title: str) -> str | None:
    """Return the unit that a line above the header gives to ages, as "Age in months" does."""
    match = re.search(r"\b(?:ages?|edad(?:es)?|idade|alter) (?:are |is )?(?:in |en |em |\()([a-z]+)", fold(title))
    return unit if match and (unit := unit_named(match[1])) in UNITS["age"] else None
