"""The flow diagram: `graph` says what it shows, `layout` where, and `svg`, `dot` and `mermaid` print it."""
