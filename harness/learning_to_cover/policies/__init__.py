"""The one ask/tell loop, the registry of policies, and a file or a folder for each policy."""
