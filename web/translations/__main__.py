"""Updates every catalogue, and lists what is left to translate."""

from web.translations.catalogue import TRANSLATED, path_of
from web.translations.sources import messages
from web.translations.updating import update

if __name__ == "__main__":
    found = messages()
    for code in TRANSLATED:
        lacking = update(path_of(code), found)
        print(*lacking, f"{path_of(code)}: {len(found)} messages, {len(lacking)} to translate", sep="\n")
