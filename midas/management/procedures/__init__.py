"""The kinds of management procedure. The schema takes each `ProcedureSettings` that a file here defines."""
