"""The page and the figures of a drift."""
