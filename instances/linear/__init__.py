"""Linear expressions over variables of the user's own and over what tasks do."""
