# The GSettings schema.
