"""Inputs and checks that several tests share."""
