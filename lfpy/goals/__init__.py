"""Working on a clause with open goals: the calls at hand, splits, premises and fillings."""
