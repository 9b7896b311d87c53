"""Why an option has its value. The answers are data, which render/wording.py puts into sentences."""
