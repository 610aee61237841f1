"""What a user asks for, whether in the command, on the page, in Python or through a saved study."""
