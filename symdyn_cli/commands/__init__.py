"""One thin module for each command. Only this folder prints or exits."""
