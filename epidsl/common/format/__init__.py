"""The files of a generated package, as typed records: what the compiler writes and the runtime reads."""
