"""Literals and regular expressions, as XML Schema and XPath have them."""
