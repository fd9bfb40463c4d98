"""Searches that combine the local steps and the bound."""
