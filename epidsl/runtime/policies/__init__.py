"""Using a learned policy: its file, its compiled rule, and how it is bound to a model."""
