"""Validation, and the tests of written shapes against their examples, as findings."""
