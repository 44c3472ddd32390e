"""The pages, figures and readable tables of the two column models."""
