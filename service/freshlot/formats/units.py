"""Units of time as people write them."""

import re
import unicodedata
from functools import lru_cache

from freshlot_schemas.time_units import TimeUnit

# English, German, French, Spanish, Italian, Portuguese and Dutch, and the codes of SAP and UN/CEFACT.
# Left out as ambiguous: j (jour or Jahr) and t (Tag or tonne).
_SPELLINGS: dict[TimeUnit, str] = {
    "hour": "h hr hrs hour hours hourly hur std stunde stunden stundlich heure heures hora horas ora ore "
    "uur uren",
    "day": "d dy dys day days daily calendarday calendardays tg tag tage tagen taglich kalendertag "
    "kalendertage jour jours dia dias diario diaria giorno giorni gg dag dagen dly tages quotidien "
    "quotidienne quotidiennes journalier journaliere diarios diarias giornaliero giornaliera "
    "giornaliere dagelijks",
    "week": "w wk wks week weeks weekly pw wee wch wo woche wochen wochentlich sem semaine semaines "
    "hebdomadaire semana semanas semanal settimana settimane weken wkly hebdo hebdomadaires semanales "
    "semanais settimanale settimanali wekelijks",
    "month": "m mo mos mon mth mths mnth month months monthly pm pcm monat monate monaten monatlich mtl "
    "mois mensuel mes meses mensual mensal mese mesi maand maanden mthly mnthly monats mensuels "
    "mensuelle mensuelles mensuales mensais mensile mensili maandelijks",
    "year": "y yr yrs year years yearly annum annual annually pa ann jhr jahr jahre jahren jahrlich an ans "
    "annee annees annuel ano anos anual anno anni jaar jaren yrly annualised annualized jahres annuels "
    "annuelle annuelles anuales anuais annuo annua annuale annuali jaarlijks",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_LEADING_WORD = re.compile(r"^(?:1?\s*/|(?:per|an?|each|in|pro|je|im|par|en|por|al)[\s_-])")
_PLURAL_MARK = re.compile(r"\((?:s|e|n|en|es)\)")
_PUNCTUATION = re.compile(r"[\s_\-.()\[\]\u0300-\u036f]+")
_LONGEST_SPELLING = 40


def time_unit_named(text: str) -> TimeUnit | None:
    """The unit that `Months`, `wk`, `per day`, `/yr`, `p.a.` or `Tage` means, if the text is just a unit."""
    return _look_up(text) if len(text) <= _LONGEST_SPELLING else None


@lru_cache(maxsize=1024)
def _look_up(text: str) -> TimeUnit | None:
    plain = _PLURAL_MARK.sub("", unicodedata.normalize("NFKD", text).casefold()).strip().strip("()[] ")
    return _UNITS.get(_PUNCTUATION.sub("", _LEADING_WORD.sub("", plain)))
