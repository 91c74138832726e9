"""What the name of a column says of it."""

import re
import unicodedata

from .labels import fold

TIME_NAMES = ("date", "time", "t", "day", "days")

_UNITS = {
    "week": "weeks?|wk|woche|kw|semaine|semana|settimana",
    "month": "months?|monat|mois|mes|mese",
    "year": "years?|yr|jahr|annee|anio|ano|anno",
    "day": "days?|tag|jour|dia|giorno",
    "hour": "hours?",
}
_OTHERS = "date|time|t|when|step|period|quarter|datum|fecha|zeit|temps|tiempo|tempo|tijd|dag|tage|jours|dias|timestep"
_TIME_WORD = re.compile("|".join([*_UNITS.values(), _OTHERS]))
_QUALIFIER = (
    "iso|mmwr|cdc|epi|epidemiological|epidemiologica|calendar|kalender|melde|report|reporting|reported|onset|"
    "notification|number|num|no|nr|of|the"
)
_PART = {unit: re.compile(f"({_QUALIFIER})*({words})({_QUALIFIER})*") for unit, words in _UNITS.items()}
_OF_YEAR = re.compile(f"(?<=[a-z])(ofyear|ofmonth|year)$|^({_QUALIFIER})*year(?=({_QUALIFIER})*(w|mon))")
_MEASURE = re.compile(
    r"per|cases?|deaths?|dead|counts?|totals?|population|pop|people|rates?|incidence|prevalence|cum|cumulative|ids?|"
    r"tests?|tested|positives?|admissions?|hospitali[sz]ed|infected|infections|recovered|confirmed|doses|beds|age|"
    r"values?|percent|share|mean|average|avg|fips|code|icu|hosp|hospital|patients|visits|vaccinated|ili|new|size|weight"
)


def _words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", fold(name)).encode("ascii", "ignore").decode()
    return re.findall("[a-z]+", plain)


def unit(name: str) -> str:
    """`week` for `MMWR week` or `year_week`, and likewise `year`, `month`, `day` and `hour`. Otherwise it is empty."""
    joined = "" if re.search(r"\d", name) else "".join(_words(name))
    for text in (joined, _OF_YEAR.sub("", joined)):
        for found, form in _PART.items():
            if form.fullmatch(text):
                return found
    return ""


def calendar(name: str) -> str:
    """The calendar of weeks that a name states, if it does."""
    joined = "".join(_words(name))
    return "mmwr" if "mmwr" in joined else "iso" if re.search("iso(w|y|$)", joined) else ""


def sounds_measured(name: str) -> bool:
    """Whether it names something that is counted or coded, as `deaths per day` does and `days since a case` not."""
    words = _words(name)
    return any(map(_MEASURE.fullmatch, words)) and not _TIME_WORD.fullmatch(words[0])


def sounds_timed(name: str) -> bool:
    return bool(unit(name)) or any(map(_TIME_WORD.fullmatch, _words(name))) and not sounds_measured(name)


def is_identifier(name: str) -> bool:
    """Whether it names the numbers that tell cases apart, or their ages, which nobody adds up."""
    words = _words(name)
    return not name or "id" in words or "".join(words) in ("caseid", "caseno", "casenumber", "row", "index", "age")


def is_time_word(name: str) -> bool:
    """Whether it says `time` so plainly as to outrank an earlier column."""
    return fold(name) in (*TIME_NAMES, "step", "period") or unit(name) not in ("", "day")
