"""Words that stored runs use, and that both their writers and their readers need."""

FATES = ("drifting", "settled", "dead", "left_domain", "stranded")  # in the order of their flags
REFERENCE = "reference"  # the variant that is the unchanged scenario
