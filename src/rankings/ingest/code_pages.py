"""Which Windows code page makes a file's words look most like some language.

General detectors need sentences, and a results file has a few names. So each language prices
the words that its code page gives, roughly as minus the log of their chance; the cheapest wins.
"""

import re
from dataclasses import dataclass
from itertools import islice

_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\x7e\x80-\xff]*")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_WORDS_LOOKED_AT, _WORDS_PRICED, _LONGEST_WORD = 20_000, 300, 200

_COMMONEST_LETTER, _EACH_RANK = 2.2, 0.08
_BORROWED_LETTER, _PUNCTUATION, _FOREIGN, _ODD_SPELLING = 5.0, 4.0, 11.0, 4.0
_NOT_WESTERN = 2.0  # paid once, so that a doubtful file is cp1252
_PUNCTUATION_MARKS = "\xa0–—‘’“”„«»…´°ºª½€·・\u3000（）"
_WESTERN_LETTERS = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßœšž"
_BYTES_LOOKED_AT = 2**22
_FIRST_STANDARD_TRAIL_BYTE = 0xA1  # below it lie the rare characters that Windows added


@dataclass(frozen=True)
class _Language:
    page: str
    letters: str  # those beyond ASCII, commonest first
    odd: str  # a pattern for what the language seldom writes
    borrowed: str = ""


_MANY_ACCENTS = r"[^\x00-\x7f]{3}(?=[^\x00-\x7f])|^[^\x00-\x7f]{3}"
_ODD_IN_WEST = (
    rf"{_MANY_ACCENTS}|[aeiou][òì]|ì\w|^[èìòùðý]|ø[aeiíáé]|[aeo][èø]|è[aeiouíáù]|[aeiou]æ|æ$"
    r"|õ(?!e)|\wþ|ý$|ñ(?![aeiouáéíóú])|ù\w|[aeiou]ë[aeiou]|ê$|û$"
    r"|ç[b-df-np-tv-z]|[âîû]j"
)
_NO_VOWEL_BESIDE = r"(?<![aeiouyáéíóúýěůąęėįųūāēīıöüăâî]){}(?![aeiouyáéíóúýěůąęėįųūāēīıöüăâîlr])"
_ODD_IN_EAST = f"{_MANY_ACCENTS}|" + _NO_VOWEL_BESIDE.format("[řčćňńğķļņģ]")
_MIXED_SCRIPTS = r"[a-z](?=[^\x00-\x7f])|[^\x00-\x7f](?=[a-z])"
_ODD_CYRILLIC = rf"{_MIXED_SCRIPTS}|^[ьъы]|[аеиоуыэюя][ьъы]|[бвгджзклмнпрстфхцчшщ]й"

_WEST = (
    "éèçêàâôîëûïœù",  # French
    "üöäßé",  # German
    "áéíóñúü",  # Spanish
    "ãçáéíóêâõôú",  # Portuguese
    "àòèéìù",  # Italian
    "øåæé",  # Danish and Norwegian
    "äöåé",  # Swedish and Finnish
    "áíóðöúæþéý",  # Icelandic
    "àéèíóçòïúü",  # Catalan
)
_CENTRAL = ("íáěřčšéžýůňúťďó", "áíčšžýéľúťňôäóďĺŕ", "łóśęążńćź", "áéőöóüíúű", "ćčšžđ", "ăşţâî")
_LANGUAGES = (
    *(_Language("cp1252", each, _ODD_IN_WEST, _WESTERN_LETTERS) for each in _WEST),
    *(_Language("cp1250", each, _ODD_IN_EAST, "".join(_CENTRAL)) for each in _CENTRAL),
    _Language("cp1254", "ışüçğöİâ", rf"{_ODD_IN_EAST}|^ğ|[^aeıioöuü]ğ"),
    _Language("cp1257", "šėžųūčįąę", _ODD_IN_EAST),
    _Language("cp1257", "āēīšņļūžķčģ", _ODD_IN_EAST),
    _Language("cp1257", "äõüöšž", _ODD_IN_EAST),
    _Language("cp1251", "аоеинрствклмдупяыгбзьчйхжшюцфэщёъ", _ODD_CYRILLIC),
    _Language("cp1251", "аоинріевтклсдумпяьзгбчйхцжшюїєфщґ", _ODD_CYRILLIC),
    _Language("cp1251", "аоиенрствклјдумпзгбчцшћњљжђхфџ", _ODD_CYRILLIC),
    _Language(
        "cp1253",
        "αοινετρςκσλπημυάίόέγδήωθύχβφώξζψϊΐϋ",
        rf"{_MIXED_SCRIPTS}|ς\w|[άέήίόύώ]\w*[άέήίόύώ]",
    ),
    _Language("cp1255", "יוהלרבתמאנשעםדחקפסכןגטצזךףץ", rf"{_MIXED_SCRIPTS}|[ךםןףץ]\w|[כמנ]$"),
    _Language("cp1256", "اليمرونهبتدةعسحقكفأجشصزطخإىضغثذئءظآؤپچگکژ", rf"{_MIXED_SCRIPTS}|[ةى]\w"),
    _Language(
        "cp874",
        "านรอกเงมี่ัย้ลิวทสดุบตชะคปหแพจขู์ไโืใ็ำึศธซผถณฟษญภฐฉฝฮฤฏฎฬฑฒฆๆ๊๋",
        rf"{_MIXED_SCRIPTS}|(?<![ก-ฮ])[ัิ-ู]|^[ะาำ]|[เ-ไ](?![ก-ฮ])",
    ),
)
# In these pages a character takes two bytes, and the common ones stand together.
_COMMON_CHARACTERS = {
    "cp932": ((0x815B, 0x8396, 4.5), (0x889F, 0x9872, 6.0)),  # first, last, price
    "cp949": ((0xB0A1, 0xC8FE, 5.5),),
    "cp936": ((0xB0A1, 0xD7F9, 6.3),),
    "cp950": ((0xA440, 0xC67E, 6.5),),
}


def likeliest_code_page(content: bytes) -> str | None:
    """None if the bytes are valid in no page that we know."""
    words = _words(content)
    prices: list[tuple[float, str]] = []
    for language in _LANGUAGES:
        price = sum(_spelled(word.decode(language.page, "replace"), language) for word in words)
        prices.append((price if language.page == "cp1252" else price + _NOT_WESTERN, language.page))
    for page in _COMMON_CHARACTERS:
        price = sum(_written(word.decode(page, "replace"), page) for word in words)
        prices.append((price + _NOT_WESTERN, page))
    for page in dict.fromkeys(page for _, page in sorted(prices)):
        try:
            content.decode(page)
        except UnicodeDecodeError:
            continue
        return page
    return None


def _words(content: bytes) -> list[bytes]:
    first = _HIGH_BYTE.search(content)
    start = max(first.start() - _LONGEST_WORD, 0) if first else 0
    found = islice(_WORD.finditer(content, start, start + _BYTES_LOOKED_AT), _WORDS_LOOKED_AT)
    return list(dict.fromkeys(word[0][:_LONGEST_WORD] for word in found))[:_WORDS_PRICED]


def _spelled(word: str, language: _Language) -> float:
    lower = word.replace("İ", "ı").lower()
    price = 0.0
    for letter in lower:
        if letter in language.letters:
            price += _COMMONEST_LETTER + _EACH_RANK * language.letters.index(letter)
        elif letter in language.borrowed:
            price += _BORROWED_LETTER
        elif not letter.isascii():
            price += _PUNCTUATION if letter in _PUNCTUATION_MARKS else _FOREIGN
    parts = re.split(f"[|{_PUNCTUATION_MARKS}]", lower)
    price += _ODD_SPELLING * sum(len(re.findall(language.odd, part)) for part in parts)
    if not (word.istitle() or word.isupper() or word == lower):
        price += 2 * _ODD_SPELLING
    elif word.islower():
        price += _ODD_SPELLING / 2  # a name has a capital, where its script has any
    return price


def _written(word: str, page: str) -> float:
    price = _ODD_SPELLING * len(re.findall(_MIXED_SCRIPTS, word.lower()))
    for character in word:
        if not character.isascii():
            code = int.from_bytes(character.encode(page, "replace"))
            extension = page in {"cp936", "cp949"} and code % 256 < _FIRST_STANDARD_TRAIL_BYTE
            ranges = () if extension else _COMMON_CHARACTERS[page]
            price += next((cost for low, high, cost in ranges if low <= code <= high), _FOREIGN)
    return price
