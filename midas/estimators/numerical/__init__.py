"""The numerical routines that the estimators share."""
