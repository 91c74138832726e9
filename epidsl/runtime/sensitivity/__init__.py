"""Which uncertain parameters a cost depends on."""
