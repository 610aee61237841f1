"""The local web page.

The browser holds the user's files and verdicts, and sends them whenever it wants a result, so there is no
session to expire and no upload on the disk. The server remembers only its latest work, to save repeating it.
"""
