"""One printer and one thin template per target."""
