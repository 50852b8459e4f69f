"""The checks of the coding exercises. `check_NAME` checks the student's function NAME."""
