"""The panes and bars that screens are made of. They draw only the lines that show."""
