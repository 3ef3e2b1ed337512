"""What instruments call things, in the languages that their files come in."""

import re
import unicodedata

TEMPERATURE, DEW_POINT, HUMIDITY, FORCE, STRESS = "temperature", "dew_point", "humidity", "force", "stress"
LENGTH, AREA, STRAIN, TIME, SETTING, OTHER = "length", "area", "strain", "time", "setting", "other"

# The first match wins, so the order matters: a dew point's name may contain the word temperature.
_QUANTITIES = {
    SETTING: r"alarm|limit|threshold|set ?point|\bsp\b|\bsv\b|target|soll|consigne",
    DEW_POINT: r"dew|\bdp\b|\btd\b|taupunkt|rosee|rocio|dauwpunt|kastepiste|daggpunkt|embun|露点",
    OTHER: r"wet ?bulb|heat index|\babs(olute?)?\b|batter|\brate\b|speed|\bdelta\b",
    TEMPERATURE: r"temp(?!s\b|o\b)|celsius|fahrenheit|thermo|suhu|lampotila|温度",
    HUMIDITY: r"humid|\bhum\b|\brh\b|\brf\b|feucht|humedad|umid|vocht|fukt|fugt|kosteus|kelemba|湿度",
    STRESS: r"stress|strength|modul|spannung|festigkeit|contrainte|応力",
    STRAIN: r"strain|dehnung|ひずみ",
    LENGTH: r"extension|displacement|stroke|deflection|travel|\bweg\b|deplacement|ストローク|変位",
    FORCE: r"force|\bload\b|kraft|charge|fuerza|carga|forza|kracht|voima|beban|gaya|試験力|荷重",
    TIME: r"time|date|elapsed|duration|clock|zeit|datum|\btemps\b|heure|tiempo|fecha|\bhora\b|\btempo\b|tijd|\btid\b"
    r"|aika|waktu|tanggal|\bjam\b|時間|時刻|日時|日付|^t$|^(sec(ond)?s?|min(ute)?s|hours)$",
}
_PATTERNS = {quantity: re.compile(pattern) for quantity, pattern in _QUANTITIES.items()}
SUMMARY = re.compile(
    r"(mean|average|avg|median|max(imum)?|min(imum)?|range|std|stdev|standard ?(dev|abw)\w*|coeff\w*|varia(nce|tion\w*)"
    r"|total|sum|count|mittel\w*|moyenne|ecart|media|rata|平均値?|標準偏差|最大値?|最小値?)( \D*| .*\b(sd|n \d+))?"
    r"|s ?d|c ?v|c ?o ?v"
)
TIME_OF_DAY = re.compile(
    r"^(local )?(time|clock|(uhr)?zeit|heure|hora|tijd|tid|(kellon)?aika|klo|waktu|jam|pukul|時刻)\b"
)
COUNTER = re.compile(r"serial|^(s )?n[or]?$|^(index|number|record|sample|scan|row|id|seq)( n[or]| number)?$|^番号$")
UNIT = re.compile(r"(\w+ )?(units?|einheit|unite|unidad|satuan|単位)")
TAG = re.compile(r"(var|variable|tag|channel|sensor|probe|signal|point|parameter|logger|kanal)( ?(name|id))?|name")
VALUE = re.compile(r"(var ?)?(value|wert|valeur|valor|reading|値)")
VALIDITY = re.compile(r"valid(ity)?")


def folded(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKD", text))
    bare = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", spaced))
    return " ".join(re.findall(r"[^\W_]+", bare.lower()))


def quantity_named(name: str) -> str | None:
    words = folded(name)
    return next((quantity for quantity, pattern in _PATTERNS.items() if pattern.search(words)), None)
