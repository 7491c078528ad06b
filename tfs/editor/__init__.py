"""The language server. Only `server`, `answering` and `messages` know the protocol."""
