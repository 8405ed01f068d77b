"""The reproduction of the paper, a folder for each of its parts."""
