"""The words of headers and labels, in Portuguese and English, with a little Spanish."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

MALE, FEMALE, BOTH, UNKNOWN_SEX = range(4)
YEARS = range(1800, 2301)


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


SEX_WORDS = {
    **dict.fromkeys(_set("homens homem masculino masculina masc male males men man"), MALE),
    **dict.fromkeys(_set("mulheres mulher feminino feminina fem female females women"), FEMALE),
    **{"hombres": MALE, "hombre": MALE, "mujeres": FEMALE, "mujer": FEMALE, "woman": FEMALE},
}
POPULATION = _set(
    "population populacao poblacion pop popestimate pessoas people persons habitantes hab "
    "inhabitants populacoes moradores residents residentes"
)
HOUSEHOLDS = _set("households household domicilios hogares dwellings")
ANY_COUNT = _set("valor value count n total totais tot t ambos both all todos todas qtd quantidade")
# They say nothing about which people are counted.
NEUTRAL = _set(
    "residente resident estimada estimated estimativa estimate estimativas projetada projected "
    "projecao projection censo census recenseada contagem numero number num no of in em da do "
    "das dos os the por by x sexo sexos sex sexes geral particulares permanentes ocupados occupied "
    "ultimo private mid obs yr mil thousands milhares unidades"
)
NOT_A_COUNT = _set(
    "% percentual percent percentage pct proporcao share taxa taxas rate rates razao ratio "
    "densidade density "
    "media mean average mediana median indice index variacao change crescimento growth km "
    "coeficiente per size diferenca difference distribuicao participacao"
)
# Ways to divide a population, each with the categories that make up the whole.
PARTITIONS = (
    _set("urbana rural"),
    _set("urbano rural"),
    _set("urban rural"),
    _set("branca preta amarela parda indigena"),
)
URBAN = _set("urban urbana urbano urbanas urb")
SUBGROUPS = frozenset().union(*PARTITIONS, _set("indigenas quilombola quilombolas alfabetizadas"))
# What else the column of an indicator may be called.
SERIES = {
    "births": _set("births nascimentos nascidos nascim nascimento nasc"),
    "deaths": _set("deaths obitos obito mortes mortalidade"),
    "turnout": _set("turnout comparecimento votantes voters"),
}

# Kinds of place, from the largest. Of several columns, the smallest kind is the area.
STATE, REGION, MUNICIPALITY = 1, 2, 3
_LEVELS = {
    word: level
    for level, words in enumerate(
        (
            "brasil pais country grande",
            "uf ufs estado estados state federacao sigla province provincia",
            "regiao regioes region mesorregiao mesoregion microrregiao microregion",
            "municipio municipios municipality municipalities munic muni mun cidade city town "
            "county concelho comuna commune",
            "distrito distritos district freguesia parish borough",
            "subdistrito",
            "bairro bairros neighbourhood neighborhood ward barrio",
            "setor setores tract",
        )
    )
    for word in words.split()
}
_PLACE = _set("area areas local localidade place location lugar territorio territorialidades geo")
_CODE = _set("cod codigo code cd co id ibge geocodigo geocode geoid fips codmun codibge")
_NAME = _set("nome name nm no label")
_FILLER = _set(
    "de da do e of unidade unidades res residencia censitario census intra estadual 6 7 br"
)
# IBGE's printed tables list these under each place, in the same column.
_UNDER_PLACES = _set("sexo sex grupos grupo idade age situacao domicilio and")
_ROLES = {
    "year": r"(nu |nr )?(ano|year|periodo|period|time|time period|data|date|censo|census)"
    r"( (de |do |da )?(referencia|censo|year|base|nascimento|obito|eleicao))?"
    r"|reference (year|date)",
    "sex": r"sexo|sex|gender|genero",
    "age": r"((grupos?|faixas?|classes?) (de )?)?(idades?|etari[oa]s?|edad)( \D*)?|fx ?etaria"
    r"|faixa( etaria \d)?|ages?( (groups?|grp|band|class|range|from|start|years|in years))?|"
    r"agegroup",
    "remark": r"remarks?|comments?|comentarios?|observac(ao|oes)|not[ae]s?|fonte|source",
    "parent": r"parent( (code|name|id|area))?",
    "variable": r"variavel|variable|indicador|indicator",
    "level": r"nivel( territorial| geografico)?|(geo |geographic |admin )?level|geography|sumlev",
    "category": r"situacao( do domicilio)?|cor( ou)? raca|raca( cor)?|cor|race"
    r"|forma de declaracao.*"
    r"|condicao no domicilio.*|urban rural|localizacao do domicilio|nacionalidade|alfabetizacao",
}
_TOTAL = re.compile(
    r"(sub ?|grand )?(total|totais|totals)\b.*|.* total|soma|sum|all( areas)?"
    r"|tod[oa]s( [oa]s (areas|municipios|distritos|bairros|categorias))?"
)
_UNKNOWN = re.compile(
    r".*\b(ignorad[oa]s?|ign|unknown|unk|not stated|nao (declarad|informad)[oa]|sem declaracao)\b.*"
)
_NOTE = re.compile(
    r"(fontes?|sources?|notas?|notes?|legenda|obs|observaç\w+|elaboração)( \w+)?\.? ?:.*"
    r"|(fontes?|sources?|notas?|notes?|legenda)( \d.*| [-–].*)?|```.*",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"(?<=\S)\s*(\(\d\d?\)|\(\*+\)|\*+|[¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+)$")
_DATE = re.compile(r"(\d{4})-\d\d-\d\d([ T][\d:.]+)?|\d\d?[/.-]\d\d?[/.-](\d{4})|\(em \d\d/\d\d\)")


class Role(NamedTuple):
    """What a column of labels holds: ``code``, ``name``, ``place`` (either), ``year`` and so on."""

    kind: str
    level: int | None = None


@lru_cache(maxsize=1 << 15)
def fold(text: str) -> str:
    """Lower-case words and numbers, without accents or punctuation."""
    bare = "".join(x for x in unicodedata.normalize("NFKD", text) if not unicodedata.combining(x))
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[+<>%≥]", bare.casefold()))


def without_footnote(text: str) -> str:
    return _FOOTNOTE.sub("", text)


def words_of(header: str) -> list[str]:
    """Also splits ``PopTotal``, and makes a year of a date."""
    text = _DATE.sub(lambda date: date[1] or date[3] or "", without_footnote(header))
    return fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\d)\.0+$", " ", text)).split()


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(fold(label)) is not None


def is_note(text: str) -> bool:
    return _NOTE.fullmatch(text) is not None


def is_unknown(label: str) -> bool:
    return _UNKNOWN.fullmatch(fold(label)) is not None


@lru_cache(maxsize=1 << 12)
def role_of(header: str) -> Role | None:
    words = words_of(header.partition(", em ordem")[0])
    text = " ".join(words)
    for kind, pattern in _ROLES.items():
        if re.fullmatch(pattern, text.removesuffix(" codigo")):
            if kind == "age" and (NOT_A_COUNT.intersection(words) or is_unknown(text)):
                return None
            return Role("unused" if text.endswith(" codigo") else kind)
    known = set(words) - _FILLER - (_UNDER_PLACES if {"e", "and"} & set(words) else set())
    if not known or known - _LEVELS.keys() - _PLACE - _CODE - _NAME:
        return None
    level = max((_LEVELS[word] for word in known if word in _LEVELS), default=None)
    return Role("code" if known & _CODE else "name" if known & _NAME else "place", level)


def year_of(label: str) -> int | None:
    """The year in ``2010``, ``2.010``, ``Censo 2010`` or a date."""
    words = words_of(re.sub(r"^([12])[., ](\d{3})$", r"\1\2", label))
    numbers = [word for word in words if word.isdecimal()]
    return int(numbers[0]) if len(numbers) == 1 and int(numbers[0][:9]) in YEARS else None


def sexes_of(labels: list[str]) -> list[int | None]:
    """Read together, because M stands for men beside F and for *mulheres* beside H."""
    folded = [" ".join(x for x in words_of(label) if x not in NEUTRAL) for label in labels]
    known = {**SEX_WORDS, "h": MALE, "f": FEMALE, "i": UNKNOWN_SEX, "hm": BOTH, "mf": BOTH}
    if ("h" in folded) != ("f" in folded):
        known["m"] = FEMALE if "h" in folded else MALE
    if {"1", "2"} <= set(folded):  # ISO 5218, which IBGE and DATASUS follow
        known |= {"1": MALE, "2": FEMALE, "9": UNKNOWN_SEX}
    return [
        known.get(text, UNKNOWN_SEX if is_unknown(text) else None)
        if set(text.split()) - ANY_COUNT - POPULATION - {"b"}
        else BOTH
        for text in folded
    ]
