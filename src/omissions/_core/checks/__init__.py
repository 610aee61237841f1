"""The likelihood of checks, which every engine shares."""
