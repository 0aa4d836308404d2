"""What a column's name, or a status word, means in English or French."""

import re

from wearout.tables._cells import plain

_WORDS = {
    "cause": "cause causes mode component composant organe reason motif raison",
    "downtime": "downtime ta stoppage outage immobilisation indisponibilite",
    "other": "ttr mttr repair reparation cost cout price prix temperature labour labor "
    "intervention per",
    "entry": "entry entree entered truncation troncature",
    "lower": "lower inferieure inferieur",
    "upper": "upper superieure superieur",
    "start": "start started debut demarrage installed installation install commissioned "
    "commissioning begin from",
    "stop": "stop stopped end ended fin arret removed removal depose retrait until",
    "time": "time times temps duree durees duration durations age life lives lifetime lifetimes "
    "vie tbf ttf mtbf runtime uptime usage distance mileage kilometrage interval revolutions "
    "hours hour hrs heures heure days jours weeks semaines months mois years annees ans "
    "cycles km miles minutes",
    "censored": "censored censor censoring censure censuree censures censurees cens suspended "
    "suspendu suspension survived running",
    "status": "status statut etat state event evenement failed failure fail panne defaillance "
    "defaillant flag observed outcome",
    "count": "count quantity qty quantite effectif nombre nb frequency",
    "unit": "unit unite id serial serie series machine equipment equipement asset system systeme "
    "repere number numero no n tag pump pompe motor moteur transformer transformateur turbine",
}
_ROLES = {role: frozenset(words.split()) for role, words in _WORDS.items()}

FAILED = frozenset(
    [
        "f",
        "fail",
        "failed",
        "failure",
        "fault",
        "faulty",
        "broken",
        "event",
        "panne",
        "en panne",
        "defaillance",
        "defaillant",
        "defaillante",
        "casse",
        "hs",
        "hors service",
        "uncensored",
        "non censure",
        "p",
        "d",
    ]
)
RUNNING = frozenset(
    [
        "s",
        "c",
        "suspended",
        "suspension",
        "censored",
        "right censored",
        "running",
        "still running",
        "working",
        "survived",
        "ok",
        "in service",
        "censure",
        "censuree",
        "suspendu",
        "suspendue",
        "en service",
        "en marche",
        "fonctionne",
        "en fonctionnement",
        "not failed",
        "no failure",
        "non defaillant",
    ]
)
_FAILURE = frozenset({"failure", "failures", "failed", "panne", "pannes", "defaillance"})
_HOW_MANY = _ROLES["count"] | {"number"}
_OF_UNITS = frozenset({"of", "de", "d", "in", "state", "units", "unites", "items", "pieces"})
YES = frozenset({"1", "yes", "y", "true", "t", "oui", "o", "vrai", "v"})
NO = frozenset({"0", "no", "n", "false", "non", "faux"})


def words(name: str) -> list[str]:
    """A name's words, without a unit or a legend in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub(r"[(\[].*?[)\]]", " ", name))
    return re.findall(r"[a-z0-9]+", plain(spaced))


def role(name: str) -> str:
    """The first role that a word of the name belongs to, or "" if none does."""
    ordered = words(name)
    found = set(ordered)
    timed = found & _ROLES["time"]
    if found == {"t"} or (timed and found & {"since", "depuis", "avant", "before"}):
        return "time"
    if timed and ordered[0] in timed and "from" in found and len(found) > 2:
        return "time"
    if {"mise", "service"} <= found:
        return "start"
    if ("arret" in found and timed - {"age"}) or ("down" in found and timed):
        return "downtime"
    if found & _HOW_MANY and found <= _HOW_MANY | _OF_UNITS and found != {"number"}:
        return "other" if "hz" in plain(name) else "count"
    if found & (_FAILURE | _ROLES["censored"]) and ordered[0] in _HOW_MANY and not timed:
        return "tally"
    matches = [key for key, vocabulary in _ROLES.items() if found & vocabulary]
    if timed and matches[0] == "cause":  # "component age"
        matches.pop(0)
    if not matches:
        return ""
    if found & _FAILURE and matches[0] == "status" and found & {"type", "nature", "description"}:
        return "cause"
    # "Failure number" is no status, "number of starts" no count, and "début panne" no life's start.
    numbered = found & (_HOW_MANY | {"numero", "n"}) or ordered[-1] == "no"
    if matches[0] == "count" or (matches[0] in ("censored", "status") and numbered):
        return "other"
    if matches[0] in ("start", "stop") and found & _FAILURE:
        return "other"
    return matches[0]
