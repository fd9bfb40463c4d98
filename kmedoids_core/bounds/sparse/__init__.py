"""The linear relaxation on lists of pairs, solved from both sides by a primal-dual method."""
