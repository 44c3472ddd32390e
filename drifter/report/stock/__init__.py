"""The wording, tables, figures and pages of the stock commands and the chain."""
