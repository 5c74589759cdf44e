"""Tests of the table reader. It is a package so that other tests can import `tables.saving`."""
