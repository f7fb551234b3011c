# Desks, server and radios over a bad link.
