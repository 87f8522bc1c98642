"""Readers and writers for the command line. Private."""
