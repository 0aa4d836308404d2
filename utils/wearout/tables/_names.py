"""What a column's name, or a status word, means in English or French."""

import re

from wearout.tables._cells import plain

_WORDS = {
    "cause": "cause causes mode component composant organe reason motif raison",
    "downtime": "downtime ta stoppage outage immobilisation indisponibilite",
    "other": "ttr mttr repair reparation cost cout price prix temperature",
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
    "repere number numero no n",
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
    ]
)
YES = frozenset({"1", "yes", "y", "true", "t", "oui", "o", "vrai", "v"})
NO = frozenset({"0", "no", "n", "false", "non", "faux"})


def words(name: str) -> list[str]:
    """A name's words, without a unit or a legend in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub(r"[(\[].*?[)\]]", " ", name))
    return re.findall(r"[a-z0-9]+", plain(spaced))


def role(name: str) -> str:
    """The first role that a word of the name belongs to, or "" if none does."""
    found = set(words(name))
    if found == {"t"}:
        return "time"
    if {"mise", "service"} <= found:
        return "start"
    if "arret" in found and found & _ROLES["time"] - {"age"}:
        return "downtime"
    if found & {"down"} and found & _ROLES["time"]:
        return "downtime"
    matches = [key for key, vocabulary in _ROLES.items() if found & vocabulary]
    if not matches:
        return ""
    # "Failure number" and "nombre de pannes" are neither a status nor a count of units.
    numbered = found & (_ROLES["count"] | {"number", "numero"})
    if matches[0] in ("censored", "status") and {"count", "unit"} & set(matches[1:]) and numbered:
        return "other"
    if {"number", "of"} <= found and matches[0] == "unit":
        return "count"
    return matches[0]
