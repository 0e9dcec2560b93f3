"""Constraint domains: numbers, strings and booleans, installed by `%use`."""
