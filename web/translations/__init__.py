"""The catalogues of the interface. `python -m web.translations` brings them in line with the source."""
