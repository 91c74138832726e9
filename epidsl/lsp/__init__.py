"""The language server. `features.py` and `server.py` speak the protocol; the rest works on files and spans."""
