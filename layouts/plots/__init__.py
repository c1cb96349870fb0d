"""The figures and tables that the models share."""
