"""The furniture of a page: the top bar, controls, cards and dialogs."""
